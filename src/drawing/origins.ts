/** The places where X0 Y0 can lie. `share` is the position across and along the box of the drawing, or of the stock. */
export const ORIGINS = {
  "lower-left": { isOnStock: false, share: [0, 0] },
  center: { isOnStock: false, share: [0.5, 0.5] },
  drawing: { isOnStock: false, share: [0, 0] },
  "stock-lower-left": { isOnStock: true, share: [0, 0] },
  "stock-lower-right": { isOnStock: true, share: [1, 0] },
  "stock-upper-left": { isOnStock: true, share: [0, 1] },
  "stock-upper-right": { isOnStock: true, share: [1, 1] },
  "stock-center": { isOnStock: true, share: [0.5, 0.5] },
} as const;
