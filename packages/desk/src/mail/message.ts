import type { default as MailComposer, MailComposerOptions } from 'nodemailer/lib/mail-composer';
import type { SMTPEnvelope } from 'nodemailer/lib/smtp-connection';
import { domainToASCII } from 'node:url';
import { oneLine } from './address.js';
import type { Mailbox } from './address.js';
import type { MailTemplate } from './types.js';

export interface Attachment {
  fileName: string;
  text: string;
}

export interface Message extends MailTemplate {
  /** The same on every try, so that a mail program shows a repeated mail once. */
  id: string;
  to: Mailbox;
  attachments: Attachment[];
}

/** A mail as it goes to the server. */
export async function sourceOf(message: Message, from: Mailbox): Promise<{ envelope: SMTPEnvelope; source: Buffer }> {
  const mail = await compile(optionsOf(message, from));
  return { envelope: mail.getEnvelope(), source: await mail.build() };
}

async function compile(options: MailComposerOptions): Promise<ReturnType<MailComposer['compile']>> {
  const { default: Composer } = await import('nodemailer/lib/mail-composer');
  return new Composer({ ...options, newline: 'windows', disableFileAccess: true, disableUrlAccess: true }).compile();
}

function optionsOf(message: Message, from: Mailbox | undefined): MailComposerOptions {
  const { id, to, subject, text, html, attachments } = message;
  return {
    from,
    to: to.address ? { name: headerText(to.name), address: to.address } : undefined,
    subject: headerText(subject),
    text,
    html,
    messageId: `<${id}@${domainToASCII(from?.address.split('@')[1] ?? '') || 'keyseal.invalid'}>`,
    // Keeps out-of-office replies away.
    headers: { 'Auto-Submitted': 'auto-generated' },
    // The license stays readable in the mail's source, which customers paste too.
    textEncoding: 'quoted-printable',
    attachments: attachments.map(({ fileName, text }) => ({
      filename: fileName,
      content: Buffer.from(text),
      contentType: 'application/octet-stream',
    })),
  };
}

/** An .eml file that Outlook and Thunderbird open as a mail still to be sent. */
export async function draftOf(message: Message): Promise<Uint8Array> {
  // With no sender, the mail program takes the vendor's own account.
  const mail = await compile({ ...optionsOf(message, undefined), headers: { 'X-Unsent': '1' } });
  const source = (await mail.build()).toString();
  // The mail program gives it an id when it sends it.
  return Buffer.from(source.replace(/^Message-ID:.*\r\n([ \t].*\r\n)*/m, ''));
}

/** A reader would decode `=?…?=` in a name into any text at all. */
function headerText(text: string): string {
  return oneLine(text).replaceAll('=?', '= ?');
}
