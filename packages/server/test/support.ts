import { startServer } from '@keyseal/server';
import { onTestFinished } from 'vitest';
import { allEntries, keyPem, product, testDesk } from '../../desk/test/support.js';
import { holderOf, ORDER, sell } from './customers.js';

export const PASSWORD = 'a long test password';

/** A desk that can sign for the test product. */
export async function sellingDesk(options = {}) {
  const desk = await testDesk({ askPassword: async () => PASSWORD, ...options });
  await desk.products.save(product);
  await desk.keyring.importKey({ file: Buffer.from(keyPem), password: PASSWORD, products: [product.appName] });
  return desk;
}

/** Resolves to `{ status, headers, body }`. A body that is text or bytes goes as it is. */
export async function call(url, method, path, body, headers = {}) {
  const sent =
    body === undefined || typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
  const response = await fetch(url + path, {
    method,
    body: sent,
    headers: { 'content-type': 'application/json', ...headers },
  });
  const isJson = response.headers.get('content-type')?.includes('json');
  return {
    status: response.status,
    headers: response.headers,
    body: await (isJson ? response.json() : response.text()),
  };
}

export function clientOf(url) {
  const send = (method) => (path, body, headers) => call(url, method, path, body, headers);
  return { post: send('POST'), put: send('PUT'), get: (path, headers) => call(url, 'GET', path, undefined, headers) };
}

/** A server in this process, on a free port. `lines` is its log. */
export async function testServer({ desk, ...options } = {}) {
  desk ??= await sellingDesk();
  const lines = [];
  const server = await startServer({ desk, port: 0, env: {}, log: { write: (line) => lines.push(line) }, ...options });
  onTestFinished(() => server.close());
  return { ...server, ...clientOf(server.url), desk, lines };
}

/** A server with one order, and the holder of its key. */
export async function testShop(deskOptions, change, serverOptions) {
  const desk = await sellingDesk(deskOptions);
  const server = await testServer({ desk, ...serverOptions });
  const holder = holderOf(server, await sell(desk, change));
  const licenses = async () => (await allEntries(desk)).length;
  const used = async () => (await desk.orders.find(ORDER)).used;
  return { desk, server, holder, licenses, used };
}
