/** Wording shared by messages and summaries. */

/** A number rounded for reading, with no trailing zeros and no "-0". */
export function formatNumber(value: number, decimals = 3): string {
  return String(Number(value.toFixed(decimals)) + 0);
}

/** A position as a machinist would write it. */
export function formatXY(point: { readonly x: number; readonly y: number }): string {
  return `X${formatNumber(point.x)} Y${formatNumber(point.y)}`;
}

/** "1 hole", "2 holes". */
export function formatCount(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** The first few items, and how many more there are. */
export function formatList(items: readonly string[], max = 8): string {
  const more = items.length > max ? ` and ${items.length - max} more` : "";
  return items.slice(0, max).join(", ") + more;
}

/** A user's text, quoted and cut short, for a message. */
export function quote(text: string, max = 32): string {
  const tidy = text.replace(/\s+/g, " ").trim();
  return JSON.stringify(tidy.length > max ? `${tidy.slice(0, max)}...` : tidy);
}

/** A width and a height. */
export function formatSize([width, height]: readonly number[], decimals = 3): string {
  return `${formatNumber(width, decimals)} x ${formatNumber(height, decimals)} mm`;
}

/** "4.2 s", "12 min 5 s", "1 h 20 min". */
export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${formatNumber(seconds, 1)} s`;
  const minutes = Math.round(seconds / 60);
  return whole < 3600
    ? `${Math.floor(whole / 60)} min ${whole % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const formatPosition = (position: readonly number[], axes = position.length > 3 ? "XYUV" : "XYZ"): string =>
  position.map((value, axis) => `${axes[axis]}${formatNumber(value)}`).join(" ");
