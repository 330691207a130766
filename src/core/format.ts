/** Formats numbers, positions, lists and durations for messages and summaries. */

/** Rounds a number for display, with no trailing zeros and no "-0". */
export function formatNumber(value: number, decimals = 3): string {
  return String(Number(value.toFixed(decimals)) + 0);
}

/** Formats a position as a machinist would write it, such as "X10 Y2.5". */
export function formatXY(point: { readonly x: number; readonly y: number }): string {
  return `X${formatNumber(point.x)} Y${formatNumber(point.y)}`;
}

/** Formats a count with its noun, such as "1 hole" or "2 holes". */
export function formatCount(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

/** Lists the first `max` items, and says how many more there are. */
export function formatList(items: readonly string[], max = 8): string {
  const more = items.length > max ? ` and ${items.length - max} more` : "";
  return items.slice(0, max).join(", ") + more;
}

/** Quotes a user's text for a message, truncating it to `max` characters. */
export function quote(text: string, max = 32): string {
  const tidy = text.replace(/\s+/g, " ").trim();
  return JSON.stringify(tidy.length > max ? `${tidy.slice(0, max)}...` : tidy);
}

/** Formats a width and a height, such as "40 x 30 mm". */
export function formatSize([width, height]: readonly number[], decimals = 3): string {
  return `${formatNumber(width, decimals)} x ${formatNumber(height, decimals)} mm`;
}

/** Formats a duration, such as "4.2 s", "12 min 5 s" or "1 h 20 min". */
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
