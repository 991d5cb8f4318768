const BARE = /^[\p{L}\p{N}_./:=+-][\p{L}\p{N}_./:=+@-]*$/u;
/** A POSIX shell reads these even between double quotes. */
const ACTIVE = /["$`!]|\\(\\|$)/;

/** A `keyseal` command to paste. Double quotes come first, since every shell of Windows takes them too. */
export function commandLine(command: string, ...words: ReadonlyArray<string | number>): string {
  const quoted = words
    .map((word) => String(word).replace(/\p{Cc}/gu, ' '))
    .map((word) => (BARE.test(word) ? word : ACTIVE.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`));
  return ['keyseal', command, ...quoted].join(' ');
}
