import { formatPublicKey } from '@keyseal/licensing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hardwareOf, key, product } from '../../../packages/desk/test/support.js';
import { PASSWORD, sellingDesk } from '../../../packages/server/test/support.js';
import { commandIn } from '../../../test/support/command.js';
import { freePort } from '../../../test/support/port.js';
import { scratchFolder } from '../../../test/support/scratch.js';
import { startServe } from '../../../test/support/serve.js';

const inDays = (count) => new Date(Date.now() + count * 86_400_000).toISOString().slice(0, 10);

async function shop() {
  const folder = scratchFolder();
  const home = join(folder, 'keyseal-home');
  const write = (name, content) => writeFileSync(join(folder, name), content);
  await sellingDesk({ home });
  const env = { KEYSEAL_PASSWORD: PASSWORD };
  const server = await startServe({ home, env });
  onTestFinished(() => server.stop());
  write('p.json', JSON.stringify(product));
  write('key.pem', formatPublicKey(key, 'pem'));
  for (const name of ['a', 'b']) write(`${name}.json`, JSON.stringify(hardwareOf(name)));
  const command = commandIn(folder, env);
  const order = (verb, ...flags) => command(['order', verb, 'A-1', '--product', 'Studio', ...flags]).stdout;
  order('set', '--edition', 'Pro', '--expires', inDays(400));
  write('key.txt', `Your product key:\n${order('key')}`);
  return {
    order,
    online: `--server ${server.url}`,
    offline: `--server http://127.0.0.1:${await freePort()}`,
    used: () => JSON.parse(order('show', '--json')).used,
    on: (pc, line) =>
      command(`${line} --product p.json --cert key.pem --hardware ${pc}.json --data-dir ${pc}`.split(' ')),
  };
}

const json = ({ status, stdout }) => ({ exit: status, ...JSON.parse(stdout) });

test(
  'a key is activated, follows its order, cures a clock lock, moves and is refunded',
  { timeout: 180_000 },
  async () => {
    const { order, online, offline, on } = await shop();
    expect(on('a', 'activate key.txt')).toMatchObject({ status: 1, stderr: expect.stringContaining('--server') });
    expect(on('a', 'refresh --server ftp://127.0.0.1')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('https://'),
    });
    expect(json(on('a', `activate key.txt ${offline} --json`))).toMatchObject({
      exit: 1,
      messageId: 'server-unreachable',
    });
    expect(on('a', `activate key.txt ${online} --name Reception`).status).toBe(0);

    order('set', '--edition', 'Basic', '--expires', inDays(300));
    expect(json(on('a', `refresh ${offline} --json`))).toMatchObject({
      exit: 0,
      license: { fields: { Export: true } },
    });
    expect(json(on('a', `refresh ${online} --json`))).toMatchObject({
      exit: 0,
      license: { fields: { Export: false } },
    });
    expect(json(on('a', `status --at ${inDays(350)} --json`)).reason).toBe('expired');

    for (const count of [351, 352]) on('a', `status --at ${inDays(count)}`);
    expect(json(on('a', 'status --json')).reason).toBe('clock-rolled-back');
    expect(json(on('a', `refresh ${online} --json`))).toMatchObject({ exit: 0, reason: 'ok' });

    const full = on('b', `activate key.txt ${online}`);
    expect(full.status).toBe(1);
    const [, seat] = /(\S+) {2}Reception/.exec(full.stderr);
    expect(on('b', `activate key.txt ${online} --move ${seat}`).status).toBe(0);
    expect(json(on('a', `refresh ${online} --json`))).toMatchObject({ exit: 1, messageId: 'seat-released' });

    order('refund');
    expect(json(on('b', `refresh ${online} --json`))).toMatchObject({
      exit: 1,
      reason: 'revoked',
      messageId: 'refunded',
    });
    order('reopen');
    expect(json(on('b', `refresh ${online} --json`))).toMatchObject({ exit: 0, reason: 'ok' });
  },
);

test('a seat is freed at once or when next online, and the key works there again', { timeout: 180_000 }, async () => {
  const { online, offline, on, used } = await shop();
  on('a', `activate key.txt ${online}`);
  expect(on('a', `deactivate ${online}`)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^KEYSEAL-RECEIPT\S+\n$/),
    stderr: expect.stringContaining('The seat is free'),
  });
  expect(used()).toBe(0);

  expect(on('a', `activate key.txt ${online}`).status).toBe(0);
  expect(on('a', `deactivate ${offline}`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('not free yet'),
  });
  expect(used()).toBe(1);
  expect(on('a', `refresh ${online}`).stderr).toContain('The seat is free');
  expect(used()).toBe(0);

  on('a', `activate key.txt ${online}`);
  on('a', `deactivate ${offline}`);
  expect(on('a', `activate key.txt ${online}`).status).toBe(0);
  expect([on('a', `refresh ${online}`).status, used()]).toEqual([0, 1]);
});
