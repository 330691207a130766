/** Grbl's line buffer holds 80 bytes, and some senders pass comments on. */
const MAX_LINE_LENGTH = 76;

/**
 * A comment that stays a comment. Brackets and semicolons would end it, `?`, `!`, `~` and every byte above
 * ASCII act on Grbl at once even inside it, and senders expand `%`, `$` and square brackets.
 */
export function comment(text: string): string {
  const plain = text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^A-Za-z0-9 .,:=+/_-]/gu, "_");
  return `(${plain.slice(0, MAX_LINE_LENGTH - 2)})`;
}
