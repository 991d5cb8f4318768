import { decodeText, detectEncoding } from './decode.js';

/** Other code pages, read as Windows-1252, give unassigned bytes, long runs of accents and signs inside words. */
const NOT_WESTERN = /[\x80-\x9f]|[^\0-\x7f]{4}|[‚ƒ„†‡ˆ‰˜¡-¬¯±-³¶¸¹¼-¿](?<=\p{L}.)\p{L}|\p{Ll}[ŸŠ]|£\p{L}/u;

/** A password is no word, so only its bytes can tell: another code page, or damaged UTF-8, gives runs of high ones. */
const NOT_SINGLE_BYTES = /[\x80-\xff]{3}|[\x80-\xbf][\x80-\xff]|[\x80-\xff][\x80-\xbf]/;

/**
 * Notepad's "ANSI" is read as Windows-1252 only where it looks like that. Gives the first line that does not.
 * `holds` says whether the file is made of words or of secrets.
 */
export function lineInUnknownCodePage(content: string | Uint8Array, holds: 'words' | 'secrets'): number | undefined {
  if (typeof content === 'string' || detectEncoding(content).encoding !== 'windows-1252') return undefined;
  const text = holds === 'words' ? decodeText(content) : Buffer.from(content).toString('latin1');
  const at = text.search(holds === 'words' ? NOT_WESTERN : NOT_SINGLE_BYTES);
  return at < 0 ? undefined : text.slice(0, at).split(/\r\n?|\n/).length;
}
