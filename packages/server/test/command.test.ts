import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { KEYSEAL } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { startServe } from '../../../test/support/serve.js';
import { describeWith } from '../../../test/support/tools.js';
import { testDesk, usePostgres } from '../../desk/test/support.js';
import { device, holderOf, sell } from './customers.js';
import { clientOf, PASSWORD, sellingDesk, testServer } from './support.js';

test('serve takes its password from a file, and ends cleanly on SIGTERM', async () => {
  const desk = await sellingDesk();
  const file = join(scratchFolder(), 'credential');
  writeFileSync(file, `\uFEFF${PASSWORD}\r\n`);
  const server = await startServe({ home: desk.home, args: ['--password-file', file, '--moves', '7'] });
  onTestFinished(() => server.stop('SIGKILL'));
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  const holder = holderOf(clientOf(server.url), await sell(desk));
  expect(await holder.activate(device('a'))).toHaveProperty('license');
  expect((await holder.order()).computers).toMatchObject([{ movesLeft: 7 }]);
  expect(await server.stop()).toBe(0);
  const lines = server
    .log()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.at(-1).msg).toBe('stopped');
  expect(server.log()).not.toContain(PASSWORD);
});

test('serve says why it cannot start', async () => {
  const taken = await testServer();
  const env = { KEYSEAL_PASSWORD: PASSWORD };
  const faults = [
    [{}, /password is needed\. Set KEYSEAL_PASSWORD, give --password-file FILE/],
    [{ env: { KEYSEAL_PASSWORD: 'wrong' } }, /password/],
    [{ env, args: ['--port', new URL(taken.url).port] }, /another program uses that port/],
    [{ env, args: ['--port', '70000'] }, /--port must be from 0 to 65535/],
    [{ env: { ...env, KEYSEAL_SMTP: 'mail.example' } }, /KEYSEAL_SMTP/],
  ];
  for (const [options, cause] of faults) {
    const outcome = await startServe({ home: taken.desk.home, ...options }).then(({ stop }) => stop(), String);
    expect(outcome).toMatch(/Exit code 2: .*keyseal: /s);
    expect(outcome).toMatch(cause);
  }
});

describeWith('postgresql')('on PostgreSQL', () => {
  const postgres = usePostgres();

  test('serve names a missing database password, and leaves no connection open', async () => {
    const ledgerUrl = postgres.url.replace(`:${postgres.password}`, '');
    const log = await startServe({ home: scratchFolder(), ledgerUrl }).then(({ stop }) => stop(), String);
    expect(log).toMatch(/Exit code 2: .*needs a password\. Put it in the URL, PGPASSWORD/s);
    const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind === 'TCPSocketWrap').length;
    const before = sockets();
    const desk = await testDesk({ ledgerUrl });
    await expect(desk.ledger.list()).rejects.toMatchObject({ code: 'ledger-refused' });
    await expect.poll(sockets, { timeout: 10_000 }).toBeLessThanOrEqual(before);
  });
});

test('the keyring does not lock for idleness while a server runs', async () => {
  const desk = await sellingDesk();
  await testServer({ desk });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await desk.keyring.touch();
  vi.advanceTimersByTime(24 * 3_600_000);
  vi.useRealTimers();
  expect((await desk.keyring.status()).state).toBe('unlocked');
});

test("other commands do not carry the server's libraries", () => {
  const bundle = (name) => readFileSync(join(dirname(KEYSEAL), '../dist', name), 'utf8');
  expect(bundle('serving.cjs').includes('node_modules/fastify/')).toBe(true);
  expect(bundle('main.cjs').includes('node_modules/fastify/')).toBe(false);
  // It declares Node 22.
  expect(bundle('serving.cjs').includes('node_modules/cookie/')).toBe(false);
});
