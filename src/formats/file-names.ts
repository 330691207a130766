/** Tells the kind of a file from its name. */

export const isModelFile = (name: string): boolean => /\.(stl|3dm|nurbs\.json)$/i.test(name);

export const isPictureFile = (name: string): boolean => /\.(png|jpe?g|jfif)$/i.test(name);

export const isDrawingFile = (name: string): boolean =>
  /\.(svg|dxf|dat|ph\.json)$/i.test(name) || isModelFile(name) || isPictureFile(name);

/** True for any JSON file that is not a drawing. */
export const isJobFile = (name: string): boolean => /\.json$/i.test(name) && !isDrawingFile(name);

/** Returns the name without its extension. The name must not include a folder. */
export const stemOf = (name: string): string => name.replace(/(\.job|\.ph|\.nurbs)?\.\w+$/i, "");
