import { addDays, localDate } from '@keyseal/core';
import { computeUid, findProductKey, formatProductFile } from '@keyseal/licensing';
import { execFile } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { KEYSEAL } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { startSmtp } from '../../../test/support/smtp.js';

const product = { appName: 'Studio', licenseClass: 'StudioLicense', fields: { Export: { type: 'boolean' } } };
const uidOf = (name) => computeUid('Studio', { boardSerial: `board-${name}`, volumeSerial: `volume-${name}` });
const SOON = addDays(localDate(new Date()), 10);
const SIGN = '--product p.json --key key.pem';
const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });

async function vendor(smtpOptions) {
  const smtp = await startSmtp(smtpOptions);
  onTestFinished(() => smtp.stop());
  const cwd = scratchFolder();
  const write = (name, content) => writeFileSync(join(cwd, name), content);
  write('p.json', formatProductFile(product));
  write('key.pem', privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const home = {
    PATH: process.env.PATH,
    HOME: cwd,
    KEYSEAL_HOME: join(cwd, 'home'),
    KEYSEAL_PASSWORD: 'correct horse',
  };
  // Not `commandIn`, which would keep this process's SMTP server from answering.
  const run = (line, env = smtp.env) =>
    new Promise((resolve) => {
      execFile(
        process.execPath,
        [KEYSEAL, ...line.split(' ')],
        { cwd, env: { ...home, ...env } },
        (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
      );
    });
  const ok = async (line, env) => {
    const { status, stdout, stderr } = await run(line, env);
    expect([line, status, stderr]).toEqual([line, 0, stderr]);
    return stdout;
  };
  return { smtp, cwd, write, run, ok, json: async (line, env) => JSON.parse(await ok(`${line} --json`, env)) };
}

test('an order is mailed its key, its licenses, one reminder and its renewal, each before the command ends', async () => {
  const { smtp, run, ok, json } = await vendor();
  const set = `order set PO-1 --product p.json --seats 2 --email ada@example.com --expires ${SOON} --mail`;
  smtp.refuse = () => '451 Later';
  expect((await run(set)).status).toBe(1);
  smtp.refuse = undefined;
  await ok(set);
  await ok(set);
  const { id, text } = await json(`issue ${SIGN} --order PO-1 --uid ${uidOf('a')} --mail`);
  await ok(`issue ${SIGN} --order PO-1 --uid ${uidOf('a')} --mail`);
  await ok(`issue ${SIGN} --order PO-1 --uid ${uidOf('b')}`);
  await ok(`resend ${id} --mail`);
  expect(await ok('mail remind')).toBe('Sent 1; left out 0.\n');
  expect(await ok('mail remind')).toBe('Sent 0; left out 2.\n');
  await ok(`order renew PO-1 ${SIGN} --years 1 --mail`);
  const key = (await ok('order key PO-1 --product Studio --rotate --mail')).trim();

  expect(smtp.mails.map(({ subject, attachments }) => [subject, attachments.length])).toEqual([
    ['Your Studio product key', 0],
    ['Your Studio license', 1],
    ['Your Studio license', 1],
    ['Time to renew Studio', 0],
    ['Your renewed Studio license', 2],
    ['Your Studio product key', 0],
  ]);
  expect(Buffer.from(smtp.mails[1].attachments[0].content).toString()).toBe(text);
  expect(findProductKey(smtp.mails[5].text)).toBe(key);
  expect(await ok('mail list --json')).not.toContain(key);
});

test("a sheet mails its licenses and its orders' keys once, and a bulk renewal one mail for each customer", async () => {
  const { smtp, write, run, ok } = await vendor();
  const rows = [`${uidOf('a')},ada@example.com,A`, `${uidOf('b')},ada@example.com,A`, ',bo@example.com,B'];
  write('sheet.csv', ['UID,Email,Order,Expires', ...rows.map((row) => `${row},${SOON}`)].join('\n'));
  const warning = { status: 0, stderr: expect.stringContaining('has no serverUrl') };
  expect(await run(`batch sheet.csv ${SIGN} --out out --mail`)).toMatchObject(warning);
  await ok(`batch sheet.csv ${SIGN} --out out --mail`);
  await ok('ledger renew --all --years 1 --key key.pem --mail');
  expect(
    smtp.mails.map(({ recipients, subject, attachments }) => [...recipients, subject, attachments.length]),
  ).toEqual([
    ['ada@example.com', 'Your Studio license', 2],
    ['bo@example.com', 'Your Studio product key', 0],
    ['ada@example.com', 'Your renewed Studio license', 2],
  ]);
});

test('without a server nothing is signed; a refused mail exits with 1, and is sent later or drafted', async () => {
  const { smtp, cwd, run, ok, json } = await vendor();
  const issue = `issue ${SIGN} --uid ${uidOf('a')} --email ada@example.com --mail --json`;
  expect(await run(issue, {})).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('No mail server is set'),
  });
  smtp.refuse = () => '550 No such user';
  const refused = await run(issue);
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/550 No such user.*\n.*do not issue again/),
  });
  expect(await run('mail send')).toMatchObject({ status: 1, stdout: 'Sent 0; waiting 0; failed 1.\n' });
  smtp.refuse = undefined;
  const [{ id }] = await json('mail list --state failed');
  await ok(`mail retry ${id.slice(0, 8)} --to right@example.com`);
  expect(smtp.mails.map(({ recipients }) => recipients)).toEqual([['right@example.com']]);

  const draft = (await ok(`mail license ${JSON.parse(refused.stdout).id} --drafts out`, {})).trim();
  expect(readFileSync(join(cwd, draft), 'utf8')).toMatch(/^X-Unsent: 1\r$/m);
});

test('the server and a template are set, shown and tried', async () => {
  const login = { user: 'shop', password: 'smtp-password' };
  const { smtp, write, run, ok, json } = await vendor({ login });
  const set = `mail server set 127.0.0.1 --port ${smtp.port} --security optional --user shop --from shop@example.com`;
  await ok(set, { KEYSEAL_SMTP_PASSWORD: login.password });
  expect(await json('mail server show', {})).toMatchObject({ user: 'shop', hasPassword: true, source: 'settings' });
  await ok('mail test me@example.com', {});
  expect(smtp.mails).toMatchObject([{ from: { address: 'shop@example.com' } }]);

  write('good.txt', Buffer.from('\uFEFFGrüße, {{customer}}\r\n{{licenses}}', 'utf16le'));
  write('bad.txt', '{{licenses}} {{name}}');
  await ok('mail template set license --text good.txt');
  expect(await run('mail template set license --text bad.txt')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('{{name}}'),
  });
  expect(await ok('mail template show license --preview')).toMatch(/^Grüße, Example Customer\nComputer /);
});
