/** Pasted text or a file may be this long: about 600 ordinary licenses. */
export const MAX_TEXT_LENGTH = 1024 * 1024;
