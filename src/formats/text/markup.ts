/** Escapes text for SVG and HTML. */

/** Escapes the characters of markup. Control characters, which XML forbids, become spaces. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
