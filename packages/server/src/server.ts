import { KeysealError, messageOf } from '@keyseal/core';
import { systemCode } from '@keyseal/core/files';
import type { Desk } from '@keyseal/desk';
import type { FastifyInstance } from 'fastify';
import type { AddressInfo } from 'node:net';
import { Background } from './background.js';
import { createApp } from './http/app.js';
import type { HttpOptions } from './http/app.js';
import { addPortalPage } from './portal/page.js';
import { ANSWER_MS } from './http/route.js';
import { deliverMail } from './mail.js';
import { addAppRoutes } from './routes/apps.js';
import { addOrderRoute } from './routes/orders.js';
import { addPortalRoutes } from './routes/portal.js';
import { addServiceRoutes } from './routes/service.js';
import type { Service } from './service.js';
import { addWebhooks } from './webhooks/index.js';

export interface ServerOptions extends HttpOptions {
  /** Its keyring must be unlocked, or able to ask for its password. The caller closes it after the server. */
  desk: Desk;
  /** Default: 127.0.0.1. */
  host?: string;
  /** 0 picks a free one. Default: 8080. */
  port?: number;
  /** How often in a year a customer may move a seat without a receipt. Default: 3. */
  movesPerYear?: number;
  /** Where the payment providers' secrets come from. Default: `process.env`. */
  env?: Readonly<Record<string, string | undefined>>;
}

export interface RunningServer {
  /** As in `http://127.0.0.1:8080`. */
  readonly url: string;
  /** Takes no more connections, and waits for the requests and the background work that have begun. */
  close(): Promise<void>;
}

const KEY_CHECK_MS = 60_000;

const LISTEN_ADVICE: Record<string, string> = {
  EADDRINUSE: 'another program uses that port. Stop it, or choose another port',
  EACCES: 'this account may not use that port. Choose one above 1023, and put a TLS proxy in front',
  EADDRNOTAVAIL: 'this computer has no such address. Check the host',
};

/**
 * Serves activations, the portal and payments' webhooks from a desk.
 *
 * @example
 * const desk = await openDesk({ askPassword: async () => password });
 * const server = await startServer({ desk, port: 8080 });
 */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { desk, host = '127.0.0.1', port = 8080, env = process.env, movesPerYear } = options;
  const app = await createApp(options);
  const background = new Background(app.log);
  const service: Service = { app, desk, env, background, rules: { movesPerYear }, log: app.log };
  let closing: Promise<void> | undefined;
  // A kept-alive connection would otherwise hold the stop up until it times out.
  app.addHook('onSend', (_request, reply, _payload, done) => {
    if (closing) reply.header('connection', 'close');
    done();
  });
  addPortalPage(app);
  addServiceRoutes(service);
  addAppRoutes(service);
  addPortalRoutes(service);
  addOrderRoute(service);
  addWebhooks(service);
  await desk.selfService.checkLedger();
  await openKeys(service);
  // A mistake in KEYSEAL_SMTP shows now, and not at the first sale.
  if (!(await desk.mail.server())) app.log.warn('No mail server is set, so product keys wait in the outbox.');
  const url = await listen(app, host, port);
  background.start();
  deliverMail(service);
  return { url, close: () => (closing ??= stop(service)) };
}

async function openKeys({ desk, background, log }: Service): Promise<void> {
  const { ready, keyless } = await desk.selfService.openKeys();
  const { kind } = await desk.settings.ledger();
  log.info({ ledger: kind, products: ready }, 'starting');
  if (ready.length + keyless.length === 0) {
    log.warn(`The desk in ${desk.home} has no product. Add one, or set KEYSEAL_HOME.`);
  }
  let known: string[] = [];
  const warnOf = (now: string[]): void => {
    const products = now.filter((name) => !known.includes(name));
    if (products.length > 0) log.warn({ products }, 'These have no active key. Add one with keyseal keyring.');
    known = now;
  };
  warnOf(keyless);
  // A product that is added later can be sold at once, and its customers could not activate.
  background.add('keys', { everyMs: KEY_CHECK_MS, run: async () => warnOf(await desk.selfService.keyless()) });
}

async function listen(app: FastifyInstance, host: string, port: number): Promise<string> {
  await app.ready();
  try {
    await app.listen({ host, port });
  } catch (cause) {
    await app.close();
    const advice = LISTEN_ADVICE[systemCode(cause) ?? ''] ?? `${messageOf(cause)}. Check the host and the port`;
    throw new KeysealError('cannot-listen', `Cannot listen on ${host}, port ${port}: ${advice}.`, { cause });
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}

async function stop({ app, desk, background, log }: Service): Promise<void> {
  log.info('stopping');
  const impatience = setTimeout(() => app.server.closeAllConnections(), ANSWER_MS);
  await app.close();
  clearTimeout(impatience);
  await Promise.all([background.stop(), desk.mail.stop()]);
  log.info('stopped');
}
