/** Folds full-width and compatibility characters, and drops the invisible ones that mail and chat insert. */
export function cleanTyped(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .trim();
}

/** Finds a character that XML 1.0 cannot hold in any form. */
export const NOT_XML_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
