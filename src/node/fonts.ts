/** Finds and reads fonts: those that come with hodocam, font files, and the fonts installed on the computer. */

import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join, posix, win32 } from "node:path";
import { InputError } from "../core/errors.js";
import { formatList, quote } from "../core/format.js";
import { suggest } from "../core/validate.js";
import type { Font } from "../drawing/font.js";
import { type FaceChoice, isFontPath, isRegularStyle, type NamedFace, readFaces } from "../formats/fonts/font-names.js";
import { decodeText } from "../formats/text/decode.js";
import { inPackage, loadFile } from "./files.js";

export const BUNDLED_FONTS = new Map([
  ["sans", "DejaVuSans.ttf"],
  ["stroke", "EMSReadability.svg"],
]);

/**
 * Reads a bundled font, "sans" or "stroke"; a TTF, OTF, WOFF or single-stroke SVG font by its path; or an installed font
 * by its family, its full name or its PostScript name. A family alone gives its regular style.
 */
export async function readFont(font: string): Promise<Font> {
  const bundled = BUNDLED_FONTS.get(foldFontName(font));
  if (bundled) return loadFont(inPackage(`fonts/${bundled}`), font);
  if (isFontPath(font)) return loadFont(font, basename(font));
  const face = findFace(font, installedFaces());
  return loadFont(face.path, fullNameOf(face), face);
}

const loadFont = (path: string, name: string, choice?: FaceChoice): Promise<Font> =>
  loadFile(path, async (bytes) =>
    /\.svg$/i.test(path)
      ? (await import("../formats/fonts/stroke-font.js")).parseStrokeFont(decodeText(bytes), name)
      : (await import("../formats/fonts/outline-font.js")).parseOutlineFont(bytes, name, choice),
  );

export interface InstalledFace extends NamedFace {
  readonly path: string;
}

export const fullNameOf = ({ family, style }: NamedFace): string => `${family} ${style}`;

/** Names are compared without their letter case, spaces and hyphens. */
export const foldFontName = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]/g, "");

/** Returns the first face that has this name. No other font ever stands in for it. */
export function findFace(name: string, faces: readonly InstalledFace[]): InstalledFace {
  const wanted = foldFontName(name);
  const isWanted = (other: string): boolean => foldFontName(other) === wanted;
  const face =
    faces.find(({ family, style }) => isRegularStyle(style) && isWanted(family)) ??
    faces.find((each) => isWanted(fullNameOf(each))) ??
    faces.find(({ aliases }) => aliases.some(isWanted));
  if (face) return face;
  const styles = faces.filter(({ family }) => isWanted(family)).map(fullNameOf);
  if (styles.length > 0)
    throw new InputError(
      `the font ${quote(name, MAX_NAME_LENGTH)} has no regular style here; choose from ${listNames(styles)}`,
    );
  throw new InputError(
    `there is no font ${quote(name, MAX_NAME_LENGTH)} among those that "hodocam fonts" lists${suggestFont(name, faces)}`,
  );
}

/** A message quotes a font's name up to this many characters. */
const MAX_NAME_LENGTH = 80;

const listNames = (names: readonly string[]): string =>
  formatList([...new Set(names)].map((name) => quote(name, MAX_NAME_LENGTH)));

/** Offers the families that contain the name, or the styles of the family with which it starts, or the nearest spelling. */
function suggestFont(name: string, faces: readonly NamedFace[]): string {
  const wanted = foldFontName(name);
  const families = [...new Set(faces.map(({ family }) => family))];
  const longer = families.filter((family) => foldFontName(family).includes(wanted));
  if (longer.length > 0) return `; did you mean ${listNames(longer)}?`;
  const [stem] = families
    .filter((family) => wanted.startsWith(foldFontName(family)))
    .sort((a, b) => b.length - a.length);
  const styles = faces.filter(({ family }) => family === stem).map(fullNameOf);
  if (styles.length > 0) return `; did you mean ${listNames(styles)}?`;
  return suggest(name, [...new Set([...BUNDLED_FONTS.keys(), ...families, ...faces.map(fullNameOf)])]);
}

/** The folders in which a system keeps fonts. The user's own come first. */
export function fontFolders(
  platform: string = process.platform,
  env: Readonly<Record<string, string | undefined>> = process.env,
  home = homedir(),
): string[] {
  if (platform === "win32")
    return [
      win32.join(env.LOCALAPPDATA || win32.join(home, "AppData/Local"), "Microsoft/Windows/Fonts"),
      win32.join(env.WINDIR || "C:/Windows", "Fonts"),
    ];
  if (platform === "darwin") return [home, "/", "/System"].map((root) => posix.join(root, "Library/Fonts"));
  const shared = [...(env.XDG_DATA_DIRS ?? "").split(":").filter(posix.isAbsolute), "/usr/local/share", "/usr/share"];
  return [
    posix.join(env.XDG_DATA_HOME || posix.join(home, ".local/share"), "fonts"),
    posix.join(home, ".fonts"),
    ...shared.map((root) => posix.join(root, "fonts")),
  ];
}

/**
 * Lists the faces in these folders and those inside them, always in the same order. Whatever cannot be read is passed
 * over. The reads are synchronous, since each is so small that handing it to another thread would take longer.
 */
export function installedFaces(folders: readonly string[] = fontFolders()): InstalledFace[] {
  const visited = new Set<string>();
  const facesUnder = (path: string): InstalledFace[] => {
    try {
      const stats = statSync(path);
      if (!stats.isDirectory()) return stats.isFile() && /\.(ttf|otf|ttc|otc)$/i.test(path) ? facesInFile(path) : [];
      const real = realpathSync(path);
      if (visited.has(real)) return [];
      visited.add(real);
      return readdirSync(path)
        .sort()
        .flatMap((name) => facesUnder(join(path, name)));
    } catch {
      return [];
    }
  };
  return folders.flatMap(facesUnder);
}

function facesInFile(path: string): InstalledFace[] {
  const file = openSync(path, "r");
  try {
    const read = (offset: number, length: number): Uint8Array => {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, offset));
    };
    return readFaces(read).map((face) => ({ ...face, path }));
  } finally {
    closeSync(file);
  }
}
