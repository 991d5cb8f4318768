// Which SMTP server to use. It is kept in the keyring's file and not in the ledger, where a colleague could point
// this desk's password at another host.
import { cleanTyped, KeysealError, quote } from '@keyseal/core';
import { isIP } from 'node:net';
import type { Vault } from '../keyring/vault.js';
import { parseSender } from './address.js';
import type { MailServer, MailServerSettings } from './types.js';

export interface MailEnvironment {
  smtpUrl?: string;
  mailFrom?: string;
}

type Checked = MailServerSettings & { port: number };
export type StoredAccount = Checked & { encrypted?: string };
export type Account = Checked & { password?: string; authorityFile?: string };

const SECURITIES = ['tls', 'starttls', 'optional'];
const URL_FORM = 'Write it like smtp://user:password@mail.example.com:587, with %-escapes for / ? # and % in them.';

export class MailAccount {
  constructor(
    private readonly vault: Vault,
    private readonly environment: MailEnvironment,
  ) {}

  /** Works while the keyring is locked. */
  describe(): MailServer | undefined {
    const account = this.find();
    if (!account) return undefined;
    const { host, port, security, user, from, password } = account;
    const hasPassword = Boolean(password ?? this.encryptedFor(account));
    const source = this.environment.smtpUrl ? 'environment' : 'settings';
    return { host, port, security, ...(user && { user }), from, hasPassword, source };
  }

  /** With its password. Throws `no-mail-server` or `keyring-locked`. */
  async open(): Promise<Account> {
    const account = this.find();
    if (!account) {
      throw new KeysealError(
        'no-mail-server',
        "No mail server is set. Set one on the issuer's Mail page, with keyseal mail server set, or in KEYSEAL_SMTP.",
      );
    }
    if (!account.user || account.password) return account;
    const encrypted = this.encryptedFor(account);
    if (!encrypted) throw noPassword(account);
    return { ...account, password: (await this.vault.decrypt(labelOf(account), encrypted)).toString() };
  }

  /** Without `password`, the stored one stays, as long as host and user do. */
  async save({ password, ...given }: MailServerSettings & { password?: string }): Promise<void> {
    const settings = checkSettings(given);
    if (password && !settings.user) throw badServer('A password needs a user. Give the user too.');
    const encrypted = password
      ? await this.vault.encrypt(labelOf(settings), Buffer.from(password))
      : this.encryptedFor(settings);
    if (settings.user && !encrypted) throw noPassword(settings);
    await this.vault.file.change((content) => (content.mail = { ...settings, encrypted }));
  }

  async remove(): Promise<void> {
    await this.vault.file.change((content) => delete content.mail);
  }

  private find(): Account | undefined {
    const { smtpUrl, mailFrom } = this.environment;
    const stored = smtpUrl && mailFrom ? undefined : this.vault.file.read().mail;
    const from = mailFrom || stored?.from;
    if (!smtpUrl) return stored && checkSettings({ ...stored, from: from ?? '' });
    if (from) return parseSmtpUrl(smtpUrl, from);
    throw new KeysealError('bad-sender', 'KEYSEAL_SMTP is set without a sender. Set KEYSEAL_MAIL_FROM to the address.');
  }

  private encryptedFor(account: MailServerSettings): string | undefined {
    const stored = this.vault.file.read().mail;
    return stored && labelOf(stored) === labelOf(account) ? stored.encrypted : undefined;
  }
}

/** No message quotes the URL, which may hold a password. */
function parseSmtpUrl(text: string, from: string): Account {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  const malformed = badServer(`KEYSEAL_SMTP is not an smtp:// or smtps:// URL. ${URL_FORM}`);
  if (!url?.hostname || !/^smtps?:$/.test(url.protocol) || url.pathname.length > 1 || url.hash) throw malformed;
  const decode = (part: string): string => {
    try {
      return decodeURIComponent(part);
    } catch {
      throw malformed;
    }
  };
  const { requireTLS, ca, ...unknown } = Object.fromEntries(url.searchParams);
  if (Object.keys(unknown).length > 0 || !['true', 'false', undefined].includes(requireTLS)) {
    throw badServer(`KEYSEAL_SMTP takes only the options requireTLS=true and ca=FILE. ${URL_FORM}`);
  }
  const settings = checkSettings({
    host: decode(url.hostname),
    port: url.port ? Number(url.port) : undefined,
    security: url.protocol === 'smtps:' ? 'tls' : requireTLS === 'true' ? 'starttls' : 'optional',
    user: decode(url.username),
    from,
  });
  return { ...settings, password: decode(url.password) || undefined, authorityFile: ca };
}

function checkSettings({ security, port = security === 'tls' ? 465 : 587, ...given }: MailServerSettings): Checked {
  const host = cleanTyped(given.host)
    .toLowerCase()
    .replace(/^\[(.*)\]$/, '$1');
  if (!isIP(host) && !/^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,252}$/u.test(host)) {
    throw badServer("The server's name is not usable. Write it like mail.example.com, with no smtp:// and no port.");
  }
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw badServer('The port must be a whole number from 1 to 65535. Most servers use 587 or 465.');
  }
  if (!SECURITIES.includes(security)) throw badServer(`Choose tls, starttls or optional, not ${quote(security)}.`);
  const user = given.user?.trim();
  if (user && /\p{Cc}/u.test(user)) throw badServer('The user has a line break or a control character. Type it again.');
  parseSender(given.from);
  return { host, port, security, ...(user && { user }), from: given.from.trim() };
}

/** The password opens only for the host and user that it was given for. */
function labelOf({ host, user }: MailServerSettings): string {
  return JSON.stringify(['smtp', host, user]);
}

function noPassword({ host, user }: MailServerSettings): KeysealError {
  return new KeysealError('no-mail-password', `There is no password for ${quote(user)} at ${host}. Give it.`);
}

function badServer(message: string): KeysealError {
  return new KeysealError('bad-mail-server', message);
}
