import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { certificateFolder } from '../../../../test/support/certificates.js';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { MAIL_FROM } from '../../../../test/support/smtp.js';
import { describeWith } from '../../../../test/support/tools.js';
import { connectionOptions } from '../../src/mail/smtp.js';
import { contentOf, testDesk } from '../support.js';
import { office, testSmtp } from './support.js';

const login = { user: 'shop@example.com', password: 'p@ss/w#rd?%41' };
const USER = `${encodeURIComponent(login.user)}:${encodeURIComponent(login.password)}`;

async function tryUrl(smtpUrl, mailFrom = MAIL_FROM) {
  const { mail } = await testDesk({ smtpUrl, mailFrom });
  return mail.sendTest('me@example.com').then(
    () => ({ code: 'sent' }),
    (error) => error,
  );
}

test('the password is kept encrypted, needs the keyring, and goes only to the host that it was given for', async () => {
  const { desk, mail, smtp, sell, outbox } = await office({ smtpUrl: '', mailFrom: '' }, { login });
  const server = {
    host: '127.0.0.1',
    port: smtp.port,
    security: 'optional',
    user: login.user,
    from: '"Acme, Inc." <a@example.com>',
  };
  await expect(mail.setServer({ ...server, password: login.password })).rejects.toMatchObject({
    code: 'keyring-locked',
  });
  await desk.keyring.unlock('correct horse');
  await mail.setServer({ ...server, password: 'wrong' });
  await mail.queueLicenses([await sell('a'), await sell('b', { email: 'bo@example.com' })]);
  expect(await mail.deliver()).toMatchObject({ delayed: 1, stopped: { code: 'mail-login' } });
  expect(smtp.logins).toHaveLength(1);

  await mail.setServer({ ...server, password: login.password });
  await mail.setServer(server);
  await expect(mail.setServer({ ...server, host: 'localhost' })).rejects.toMatchObject({ code: 'no-mail-password' });
  desk.keyring.lock();
  expect(await mail.server()).toEqual({ ...server, hasPassword: true, source: 'settings' });
  expect(await mail.deliver({ now: true })).toMatchObject({ sent: 0, stopped: { code: 'keyring-locked' } });
  await desk.keyring.unlock('correct horse');
  expect((await mail.deliver()).sent).toBe(2);
  expect(smtp.mails[0].from).toEqual({ name: 'Acme, Inc.', address: 'a@example.com' });
  expect(contentOf(desk.home) + JSON.stringify(await outbox())).not.toContain(login.password);

  const backup = join(scratchFolder(), 'desk.backup');
  await desk.archive.backup(backup);
  const restored = await testDesk({ smtpUrl: '', mailFrom: '', askPassword: async () => 'correct horse' });
  await restored.archive.restore(backup);
  await restored.mail.sendTest('me@example.com');
  expect(smtp.mails[2].subject).toBe('A test from Keyseal');
  await mail.setServer(undefined);
  expect(await mail.server()).toBeUndefined();
});

test('a fault names its cause, and never the password', async () => {
  const smtp = await testSmtp({ login });
  const at = `127.0.0.1:${smtp.port}`;
  const refusal = Object.assign(new Error('Not your address'), { responseCode: 553 });
  const strict = await testSmtp({ onMailFrom: (_, __, done) => done(refusal) });
  const cases = [
    [`smtp://${USER}@${at}`, 'sent'],
    [`smtp://${USER}@localhost:${smtp.port}/`, 'sent'],
    [`smtp://${at}`, 'mail-login'],
    [`smtp://shop:hunter2@${at}`, 'mail-login'],
    [`smtp://shop@${at}`, 'no-mail-password'],
    [`smtps://${USER}@${at}`, 'mail-encryption'],
    [`smtp://${USER}@${at}?requireTLS=true`, 'mail-unencrypted'],
    [strict.url, 'mail-sender'],
    ...[
      at,
      `http://shop:hunter2@${at}`,
      `smtp://shop:hunter2%@${at}`,
      `smtp://shop:hunter2/x@${at}`,
      `smtp://${at}?hunter2`,
    ].map((url) => [url, 'bad-mail-server']),
  ];
  for (const [url, code] of cases) {
    const outcome = await tryUrl(url);
    expect([url, outcome.code]).toEqual([url, code]);
    expect(String(outcome.message)).not.toMatch(/hunter2|p@ss|p%40ss/);
  }
  expect(smtp.logins.map(({ user }) => user)).toEqual([login.user, login.user, 'shop']);
  for (const from of ['', 'Acme', 'a@example.com\r\nBcc: b@example.com'])
    expect((await tryUrl(smtp.url, from)).code).toBe('bad-sender');
});

test('only loopback gets a password without encryption, or with an unchecked certificate', () => {
  const guarded = (host) => {
    const { requireTLS, tls } = connectionOptions({ host, port: 25, security: 'optional', user: 'shop' });
    return [requireTLS, tls.rejectUnauthorized];
  };
  for (const host of ['mail.example.com', '127.example.com', 'localhost.example.com', '192.0.2.1'])
    expect(guarded(host)).toEqual([true, true]);
  for (const host of ['localhost', '127.0.0.1', '::1']) expect(guarded(host)).toEqual([false, false]);
});

describeWith('openssl')('with encryption', () => {
  const folder = certificateFolder();
  afterAll(() => folder.remove());

  test.each([
    ['smtps', '?'],
    ['smtp', '?requireTLS=true&'],
  ])('%s logs in only to a server with a trusted certificate of the right name', async (scheme, query) => {
    const authority = folder.make();
    const { keyPem: key, pem: cert } = folder.make({ name: 'DNS:localhost', issuer: authority });
    const smtp = await testSmtp({ login, key, cert, secure: scheme === 'smtps' });
    const url = (host) => `${scheme}://${USER}@${host}:${smtp.port}${query}`;
    const ca = `ca=${encodeURIComponent(authority.certificate)}`;
    expect((await tryUrl(url('localhost'))).code).toBe('mail-certificate');
    expect((await tryUrl(url('127.0.0.1') + ca)).code).toBe('mail-certificate');
    expect(smtp.logins).toEqual([]);
    expect((await tryUrl(url('localhost') + ca)).code).toBe('sent');
    expect(smtp.logins).toEqual([{ user: login.user, secure: true }]);
  });

  test('a relay on this computer may have any certificate', async () => {
    const { keyPem: key, pem: cert } = folder.make();
    expect((await tryUrl((await testSmtp({ key, cert })).url)).code).toBe('sent');
  });
});
