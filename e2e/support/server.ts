import { generateSecret } from '@keyseal/config';
import { openDesk } from '@keyseal/desk';
import { formatPublicKey, parseProductFile } from '@keyseal/licensing';
import { createKeyPair } from '@keyseal/licensing/issuing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buildActivation } from '../../scripts/build/activation.mjs';
import { ROOT } from '../../scripts/lib/run.mjs';
import { commandIn, KEYSEAL } from '../../test/support/command.js';
import { freePort } from '../../test/support/port.js';
import { startSmtp } from '../../test/support/smtp.js';
import { test as base, expect } from './app.js';
import { createComputer } from './computer.js';

const PASSWORD = 'a long test password';
export const BUY_URL = 'https://shop.example.com/workbench';

/** A vendor's desk in `home`, and a test build of the activation app whose product names the server's port. */
async function createSeller(folder) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const plain = parseProductFile(readFileSync(join(ROOT, 'apps/activation/product.json')));
  const product = { ...plain, buyUrl: BUY_URL, serverUrl: url };
  const { key } = await createKeyPair({ name: 'Example Software', password: PASSWORD });
  const certificate = formatPublicKey(key, 'pem');
  const secret = generateSecret();
  const write = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));

  const home = join(folder, 'keyseal-home');
  const desk = await openDesk({ home, ledgerUrl: '' });
  await desk.products.save(product);
  await desk.keyring.unlock(PASSWORD);
  await desk.keyring.addKey(key, { products: [product.appName] });
  await desk.secrets.set({ product: product.appName, feature: 'EnableFeature02', secret });
  await desk.close();

  const productFile = write('product.json', JSON.stringify(product));
  const app = await buildActivation({
    productFile,
    certificateFiles: [write('vendor.pem', certificate)],
    secretFile: write('secret.txt', secret),
    testBuild: true,
    outDir: join(folder, 'app'),
  });
  return { folder, home, port, url, product, productFile, certificate, app };
}

function openShop(seller, smtp, moreEnv) {
  const env = { KEYSEAL_HOME: seller.home, KEYSEAL_PASSWORD: PASSWORD, ...smtp.env, ...moreEnv };
  const command = commandIn(seller.folder, env);
  let server;
  const shop = {
    ...seller,
    smtp,
    /** What the server has logged. */
    log: '',
    /** Runs the built command on the server's desk, and returns what it prints. */
    keyseal(...args) {
      const { status, stdout, stderr } = command(args);
      expect(status, stderr).toBe(0);
      return stdout.trim();
    },
    /** Makes or changes an order with the flags of `order set`, and returns its product key. */
    order(name, ...flags) {
      shop.keyseal('order', 'set', name, '--product', seller.productFile, ...flags);
      return shop.keyseal('order', 'key', name, '--product', seller.productFile);
    },
    shown: (name) => JSON.parse(shop.keyseal('order', 'show', name, '--product', seller.productFile, '--json')),
    /** Starts `keyseal serve` with these flags, in place of one that runs. */
    async serve(...flags) {
      await shop.stop();
      server = spawn(process.execPath, [KEYSEAL, 'serve', '--port', String(seller.port), ...flags], {
        env: { ...process.env, KEYSEAL_LEDGER: undefined, HOME: seller.folder, ...env },
      });
      server.stderr.on('data', (chunk) => (shop.log += chunk));
      const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), once(server, 'close')]);
      expect(line, shop.log).toBe(`Listening on ${seller.url}`);
    },
    async stop() {
      if (server?.kill()) await once(server, 'close');
    },
  };
  return shop;
}

export const test = base.extend({
  /** Shared by a worker's tests, so each test names its own orders. */
  seller: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), 'keyseal-seller-'));
      await use(await createSeller(folder));
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
    { scope: 'worker' },
  ],
  /** More of the server's environment: `test.use({ serverEnv: { KEYSEAL_STRIPE_SECRET } })`. */
  serverEnv: [{}, { option: true }],
  /** A running `keyseal serve`, which mails through a real SMTP server. */
  shop: async ({ seller, serverEnv }, use) => {
    const smtp = await startSmtp();
    const shop = openShop(seller, smtp, serverEnv);
    try {
      await shop.serve();
      await use(shop);
    } finally {
      await Promise.all([shop.stop(), smtp.stop()]);
    }
  },
  /** Starts the app on a new computer, or on the `computer` of an earlier start. */
  start: ({ launch, seller, scratch }, use) =>
    use(async ({ on: computer = createComputer(scratch), env, ...options } = {}) => ({
      computer,
      ...(await launch({ folder: seller.app, home: computer.home, env: { ...computer.env, ...env }, ...options })),
    })),
});

export { expect };
