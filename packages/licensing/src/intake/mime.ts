import type { Budget } from './budget.js';

const MAX_PARTS = 8;
const MAX_HEADER_LENGTH = 4096;
const HEADER = /^Content-Transfer-Encoding:[ \t]{0,80}base64/gim;
const BODY = /[A-Za-z0-9+/=\r\n]*/y;
// No text in UTF-8 or UTF-16 starts with these control characters, and almost every picture or archive does.
const isBinary = (byte: number): boolean => (byte > 0 && byte < 9) || (byte > 13 && byte < 26);
const LARGE_PART = 16 * 1024;

export interface SavedMail {
  /** The text without its pictures and other large binary attachments, which are most of a large mail. */
  text: string;
  /** The Base64 of its other encoded bodies and attachments. */
  parts: string[];
}

export function takeMailApart(text: string, budget: Budget): SavedMail {
  const mail: SavedMail = { text: '', parts: [] };
  let kept = 0;
  budget.spend(text.length * 3);
  HEADER.lastIndex = 0;
  while (mail.parts.length < MAX_PARTS && HEADER.test(text)) {
    budget.spend(4 * MAX_HEADER_LENGTH);
    const gap = /\n\r?\n/.exec(text.slice(HEADER.lastIndex, HEADER.lastIndex + MAX_HEADER_LENGTH));
    if (!gap) continue;
    const start = (BODY.lastIndex = HEADER.lastIndex + gap.index + gap[0].length);
    const body = BODY.exec(text)?.[0] ?? '';
    // The body's pattern may run on into the first word of a header.
    HEADER.lastIndex = start + body.lastIndexOf('\n') + 1;
    if (body.length > LARGE_PART && Buffer.from(body.slice(0, 256), 'base64').some(isBinary)) {
      mail.text += text.slice(kept, start);
      kept = start + body.length;
    } else mail.parts.push(body);
  }
  mail.text += text.slice(kept);
  return mail;
}
