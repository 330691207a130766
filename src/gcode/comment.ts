/** Writes G-code comments that are safe for Grbl and for other senders. */

/** Grbl's line buffer holds 80 bytes, and some senders pass comments on. */
const MAX_LINE_LENGTH = 76;

/**
 * Returns `text` as a comment, with unsafe characters replaced. Parentheses and semicolons would end the comment. Grbl
 * acts at once on `?`, `!`, `~` and every non-ASCII byte, even inside a comment. Some senders expand `%`, `$` and
 * square brackets.
 */
export function formatComment(text: string): string {
  const plain = text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^A-Za-z0-9 .,:=+/_-]/gu, "_");
  return `(${plain.slice(0, MAX_LINE_LENGTH - 2)})`;
}
