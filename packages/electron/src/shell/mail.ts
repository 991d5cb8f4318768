import { KeysealError } from '@keyseal/licensing/model';
import { shell } from 'electron';

export interface Mail {
  to?: string;
  subject: string;
  body: string;
}

/** Opens a prepared message in the user's mail program. Without one it throws `no-mail-program`, with `advice`. */
export async function openMail({ to = '', subject, body }: Mail, advice: string): Promise<void> {
  const address = encodeURIComponent(to).replace('%40', '@');
  const query = `subject=${encodeURIComponent(subject)}&body=${encodeURIComponent(body.replace(/\r?\n/g, '\r\n'))}`;
  try {
    await shell.openExternal(`mailto:${address}?${query}`);
  } catch (cause) {
    throw new KeysealError('no-mail-program', `No email program opened. ${advice}`, { cause });
  }
}
