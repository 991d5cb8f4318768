import { KeysealError, messageOf } from '@keyseal/core';
import type SMTPConnection from 'nodemailer/lib/smtp-connection';
import type { Account } from './account.js';
import { oneLine } from './address.js';

const MAX_ANSWER_LENGTH = 300;
const PRODUCT_KEY = /[0-9A-Z]{5}(-[0-9A-Z]{5}){4}/gi;

/** `mail-refused` is final and `mail-deferred` passes; both concern one mail. Any other fault would stop them all. */
export function smtpFault(error: unknown, account: Account, to: string): KeysealError {
  const { code, command = '', response, responseCode = 0 } = error as SMTPConnection.SMTPError;
  const said = quotable(response || messageOf(error), account);
  const server = `${account.host}:${account.port}`;
  // No cause is kept, since a log would print it unfiltered.
  const fault = (name: string, message: string): KeysealError => new KeysealError(name, message);

  if (code === 'EAUTH' || (responseCode === 530 && !/starttls/i.test(said))) {
    const next = account.user
      ? 'Check the user and password; Gmail and Microsoft 365 may want an app password.'
      : 'Give a user and password.';
    return fault('mail-login', `${server} did not accept the login (${said}). ${next}`);
  }
  if (/certificate|self.signed|altnames/i.test(said) && !response) {
    return fault(
      'mail-certificate',
      `The certificate of ${server} is not trusted (${said}). Use the name that it was made for, or add its authority to the system's.`,
    );
  }
  if (command === 'STARTTLS' && response) {
    return fault(
      'mail-unencrypted',
      `${server} offers no encryption (${said}), so nothing was sent to it. Use TLS on port 465, or another server.`,
    );
  }
  if (code === 'ETLS' || responseCode === 530 || /wrong.version.number|packet.length.too.long/i.test(said)) {
    return fault('mail-encryption', `Encryption with ${server} failed. Port 465 needs TLS, and 587 needs STARTTLS.`);
  }
  const isAboutMail = code === 'EMESSAGE' || (code === 'EENVELOPE' && command !== 'MAIL FROM');
  if (!isAboutMail && code === 'EENVELOPE' && responseCode >= 500) {
    return fault(
      'mail-sender',
      `${server} refused the sender (${said}). Use an address that this account may send as.`,
    );
  }
  if (isAboutMail && responseCode !== 421) {
    if (responseCode >= 400 && responseCode < 500) return fault('mail-deferred', `${server} put it off (${said}).`);
    const next = /relay|authenticat/i.test(said)
      ? 'Check that the server has your user and password'
      : command === 'RCPT TO'
        ? 'Correct the address'
        : 'Check the template and the limits of your account';
    return fault('mail-refused', `${server} refused the mail to ${to} (${said}). ${next}, and try again.`);
  }
  if (responseCode > 0) return fault('mail-unavailable', `${server} takes no mail now (${said}). Try again later.`);
  const next = /greeting/i.test(said)
    ? 'Check the port; if it is 465, choose TLS.'
    : "Check the server's name and port, and the network.";
  return fault('mail-unreachable', `Cannot reach ${server} (${said}). ${next}`);
}

/** A server's answer is stored and shown, and may echo what it was sent. */
export function quotable(answer: string, { password }: Account): string {
  const hidden = password && password.length > 3 ? answer.replaceAll(password, '…') : answer;
  return oneLine(hidden.replace(PRODUCT_KEY, '…').replace(/[A-Za-z0-9+/]{60,}/g, '…')).slice(0, MAX_ANSWER_LENGTH);
}
