import { KeysealError, quote } from '@keyseal/core';
import { decodeText, detectEncoding, lineInUnknownCodePage } from '@keyseal/core/text';

export function decodeSheet(content: string | Uint8Array, encoding?: string): { text: string; warnings: string[] } {
  if (typeof content === 'string' || detectEncoding(content).encoding !== 'windows-1252') {
    return { text: decodeText(content), warnings: [] };
  }
  if (encoding !== undefined) return { text: decodeAs(content, encoding), warnings: [] };
  const line = lineInUnknownCodePage(content, 'words');
  if (!line) {
    const warning = 'The sheet is not Unicode, and was read as Windows-1252. Check the accented names.';
    return { text: decodeText(content), warnings: [warning] };
  }
  throw new KeysealError(
    'ambiguous-encoding',
    `Line ${line} is in an unknown encoding. Save the sheet as "CSV UTF-8", or set the encoding, such as windows-1250 or shift_jis.`,
  );
}

function decodeAs(content: Uint8Array, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.encoding === 'windows-1252' ? decodeText(content) : decoder.decode(content);
  } catch {
    throw new KeysealError('bad-encoding', `The sheet cannot be read as ${quote(encoding)}. Save it as "CSV UTF-8".`);
  }
}
