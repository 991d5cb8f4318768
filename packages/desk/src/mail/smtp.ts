import { isKeysealError, KeysealError } from '@keyseal/core';
import { readLimited } from '@keyseal/core/files';
import { isIP } from 'node:net';
import type { default as SMTPConnection, SMTPConnectionOptions } from 'nodemailer/lib/smtp-connection';
import { systemAuthorities } from '../storage/postgres-tls.js';
import type { Account } from './account.js';
import { parseSender } from './address.js';
import { quotable, smtpFault } from './faults.js';
import { sourceOf } from './message.js';
import type { Message } from './message.js';

const TIMEOUTS = { dnsTimeout: 10_000, connectionTimeout: 15_000, greetingTimeout: 20_000, socketTimeout: 60_000 };
type Done<Result> = (error?: Error | null, result?: Result) => void;

/** Connects for the first mail, and keeps the connection for the next. The outbox does the retrying. */
export class Courier {
  private connection?: SMTPConnection;
  private carried = 0;
  private interrupt?: (error: Error) => void;

  constructor(private readonly account: Account) {}

  /** Gives the server's answer, or throws an `smtpFault`. */
  async send(message: Message): Promise<string> {
    const { envelope, source } = await sourceOf(message, parseSender(this.account.from));
    if (this.connection?.destroyed) this.close();
    try {
      const connection = this.connection ?? (await this.connect());
      const info = await this.step<{ response: string }>((done) => connection.send(envelope, source, done));
      this.carried += 1;
      return quotable(info?.response ?? '', this.account);
    } catch (error) {
      const wasReused = this.carried > 0;
      this.close();
      if (isKeysealError(error)) throw error;
      // Providers end a connection after some number of mails, before they have taken the next.
      const { responseCode, command } = error as SMTPConnection.SMTPError;
      if (wasReused && (responseCode === 421 || command === 'MAIL FROM')) return this.send(message);
      throw smtpFault(error, this.account, message.to.address);
    }
  }

  /** Also breaks off a mail that is on its way. */
  close(): void {
    const { connection } = this;
    this.interrupt?.(new KeysealError('mail-interrupted', 'Keyseal was closed while the mail was on its way.'));
    this.connection = undefined;
    this.carried = 0;
    if (connection?.stage === 'connected' && !connection.destroyed) connection.quit();
    connection?.close();
  }

  private async connect(): Promise<SMTPConnection> {
    const { default: Connection } = await import('nodemailer/lib/smtp-connection');
    const { user, password: pass } = this.account;
    const connection = (this.connection = new Connection(connectionOptions(this.account)));
    const fail = (error: Error): void => (this.connection === connection ? this.interrupt?.(error) : undefined);
    connection.on('error', fail).on('end', () => setImmediate(fail, new Error('The connection was closed')));
    await this.step((done) => connection.connect(done));
    if (user) await this.step((done) => connection.login({ user, pass }, done));
    return connection;
  }

  private step<Result>(begin: (done: Done<Result>) => void): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      this.interrupt = reject;
      begin((error, result) => (error ? reject(error) : resolve(result)));
    });
  }
}

export function connectionOptions({ host, port, security, user, authorityFile }: Account): SMTPConnectionOptions {
  const isLoopback = host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
  // A relay on this computer seldom has a real certificate, and nobody can listen in.
  const isUnguarded = isLoopback && security === 'optional';
  return {
    ...TIMEOUTS,
    // A name server must not decide where "localhost" is.
    ...(host === 'localhost' ? { host: '127.0.0.1', servername: host } : { host }),
    port,
    secure: security === 'tls',
    requireTLS: security === 'starttls' || (Boolean(user) && !isLoopback),
    opportunisticTLS: isUnguarded,
    tls: isUnguarded
      ? { rejectUnauthorized: false }
      : { rejectUnauthorized: true, ca: authorityFile ? readLimited(authorityFile) : systemAuthorities() },
  };
}
