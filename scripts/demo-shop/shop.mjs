// The demo's shop, around a real `keyseal serve`. Everything listens on loopback, on free ports.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buffer, text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { DEMO, demoCommand, demoEnv } from '../lib/demo.mjs';
import { ROOT } from '../lib/run.mjs';
import { shopPage } from './page.mjs';
import { GOODS, pretendProvider } from './provider.mjs';

const MAIL_PATIENCE_MS = 30_000;

export async function openDemoShop() {
  const { appName } = JSON.parse(readFileSync(DEMO.productFile, 'utf8'));
  for (const { offer, edition } of Object.values(GOODS)) {
    await demoCommand('offer', 'set', 'stripe', offer, '--product', appName, '--edition', edition, '--seats', '2');
  }
  const mailbox = await openMailbox();
  const secret = `whsec_${randomBytes(24).toString('hex')}`;
  const server = await serve({ ...mailbox.env, KEYSEAL_STRIPE_SECRET: secret });
  const provider = pretendProvider(server.url, secret);
  const { mails } = mailbox;
  const sales = [];

  async function buy(kind, email) {
    const before = mails.length;
    sales.unshift(await provider.sell(kind, email));
    for (const deadline = Date.now() + MAIL_PATIENCE_MS; mails.length === before; await sleep(50)) {
      if (Date.now() > deadline) throw new Error("No mail came. The issuer's Selling page says why.");
    }
  }

  async function act(form) {
    const sale = sales.find(({ id }) => id === (form.get('renew') ?? form.get('refund')));
    if (sale) await provider[form.has('renew') ? 'renew' : 'refund'](sale);
    else if (Object.hasOwn(GOODS, form.get('buy'))) await buy(form.get('buy'), form.get('email'));
  }

  const site = createServer(async (request, response) => {
    let problem;
    try {
      if (request.method === 'POST') {
        await act(new URLSearchParams(await text(request)));
        return void response.writeHead(303, { location: '/' }).end();
      }
    } catch (error) {
      problem = error.message;
    }
    response.setHeader('content-type', 'text/html').end(shopPage({ sales, mails, portal: server.url, problem }));
  });
  await once(site.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${site.address().port}`,
    mailEnv: mailbox.env,
    mails,
    buy,
    productFile: await nameServer(appName, server.url),
    async close() {
      site.close().closeAllConnections();
      await server.stop();
      await mailbox.close();
    },
  };
}

/** Gives the saved product this run's server, and returns its file. */
async function nameServer(appName, serverUrl) {
  const file = join(DEMO.folder, 'product.json');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(await demoCommand('product', 'export', appName)), serverUrl }));
  await demoCommand('product', 'import', file);
  return file;
}

/** `mails` has the newest first. */
async function openMailbox() {
  const mails = [];
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 50,
    onData(stream, _, done) {
      buffer(stream)
        .then((raw) => PostalMime.parse(raw))
        .then((mail) => void mails.unshift(mail))
        .then(done, done);
    },
  });
  smtp.on('error', () => undefined);
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  const env = {
    KEYSEAL_SMTP: `smtp://127.0.0.1:${smtp.server.address().port}`,
    KEYSEAL_MAIL_FROM: 'Table Workbench <licenses@example.com>',
  };
  return { mails, env, close: () => new Promise((resolve) => smtp.close(resolve)) };
}

async function serve(env) {
  const logFile = join(DEMO.folder, 'server.log');
  const log = openSync(logFile, 'w');
  const child = spawn(process.execPath, [join(ROOT, 'apps/cli/bin/keyseal.cjs'), 'serve', '--port', '0'], {
    env: { ...demoEnv(), ...env },
    stdio: ['ignore', 'pipe', log],
  });
  closeSync(log);
  process.once('exit', () => child.kill());
  const closed = once(child, 'close');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), closed]);
  const url = /^Listening on (.+)/.exec(line)?.[1];
  if (!url) throw new Error(`The demo's server did not start. Remove .demo to begin anew.\n${readFileSync(logFile)}`);
  return { url, stop: () => (child.kill(), closed) };
}
