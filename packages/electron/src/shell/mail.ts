import { KeysealError } from '@keyseal/licensing/model';
import { shell } from 'electron';
import { mailtoUrl, MAX_URL_LENGTH } from './mailto.js';
import type { Mail } from './mailto.js';

export type { Mail };

/** Opens a prepared message in the user's mail program. Without one it throws `no-mail-program`, with `advice`. */
export async function openMail(mail: Mail, advice: string): Promise<void> {
  const url = mailtoUrl(mail);
  if (process.platform === 'win32' && url.length > MAX_URL_LENGTH) {
    throw new KeysealError('no-mail-program', `The text is too long to hand to an email program. ${advice}`);
  }
  try {
    await shell.openExternal(url);
  } catch (cause) {
    throw new KeysealError('no-mail-program', `No email program opened. ${advice}`, { cause });
  }
}
