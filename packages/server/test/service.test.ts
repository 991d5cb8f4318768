import { newProductKey } from '@keyseal/licensing/issuing';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startSmtp } from '../../../test/support/smtp.js';
import { failureOf } from '../src/http/log.js';
import { device, ORDER, sell } from './customers.js';
import { call, sellingDesk, testServer, testShop } from './support.js';

const PUBLIC = ['GET /', 'GET /healthz', 'GET /openapi.json', 'POST /v1/portal/lost-keys'];
const statusesOf = (answers) => answers.map(({ status }) => status);

async function inTurn(count, work) {
  const answers = [];
  for (let index = 0; index < count; index += 1) answers.push(await work(index));
  return answers;
}

async function operationsOf(server) {
  const { paths } = (await server.get('/openapi.json')).body;
  const entries = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => [`${method.toUpperCase()} ${path}`, operation]),
  );
  return Object.fromEntries(entries);
}

test('the OpenAPI file has exactly the routes that Fastify has', async () => {
  const routes = [];
  const listen = ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => routes.push(`${method} ${url.replace(/:(\w+)/, '{$1}')}`));
  subscribe('fastify.initialization', listen);
  const server = await testServer();
  unsubscribe('fastify.initialization', listen);
  const operations = await operationsOf(server);
  expect(Object.keys(operations).sort()).toEqual(routes.filter((route) => !route.startsWith('HEAD')).sort());
  const { requestBody, responses } = operations['POST /v1/activations'];
  expect(requestBody.content['application/json'].schema.required).toEqual(['productKey', 'request']);
  expect(responses[409].content['application/json'].schema.properties.code.enum).toContain('no-seats');
  expect(operations['PUT /v1/orders/{name}']).toMatchObject({
    security: [{ Authorization: [] }],
    parameters: [{ in: 'path', name: 'name', required: true }],
  });
});

test('every route refuses a missing or wrong credential as its description says, and the log has none', async () => {
  const env = { KEYSEAL_STRIPE_SECRET: 'whsec_right', KEYSEAL_PADDLE_SECRET: 'pdl_ntfset_right' };
  const { desk, server, holder, used } = await testShop({}, { customer: 'Acme', email: 'it@acme.example' }, { env });
  const [a, stranger] = [device('a'), device('a')];
  const { license } = await holder.activate(a);
  const [{ id: computer }] = (await holder.order()).computers;
  const { token, id } = await desk.tokens.create({ name: 'Shop' });
  await desk.tokens.revoke(id);
  const productKey = newProductKey();
  const now = Math.floor(Date.now() / 1000);
  const byKey = (rest) => [[rest], [{ ...rest, productKey }], [{ ...rest, productKey: '' }]];
  const byHeader = (body, name, ...values) => [[body], ...values.map((value) => [body, { [name]: value }])];
  const attempts = {
    'POST /v1/activations': byKey({ request: stranger.request }),
    'POST /v1/deactivations': [[{}], [{ receipt: stranger.receiptOf(license) }], [{ receipt: license }]],
    'POST /v1/refreshes': [[{ ...a.refreshOf(license), signature: undefined }], [stranger.refreshOf(license)]],
    'POST /v1/portal/order': byKey({}),
    'POST /v1/portal/names': byKey({ computer, name: 'Mine' }),
    'POST /v1/portal/releases': byKey({ computer }),
    'POST /v1/portal/licenses': byKey({ computer }),
    'PUT /v1/orders/{name}': byHeader({ product: 'Studio' }, 'authorization', `Bearer ${token}`, holder.productKey),
    'POST /v1/webhooks/stripe': byHeader({ id: 'evt' }, 'stripe-signature', `t=${now},v1=${'0'.repeat(64)}`),
    'POST /v1/webhooks/paddle': byHeader({ event_id: 'evt' }, 'paddle-signature', `ts=${now};h1=${'0'.repeat(64)}`),
  };
  const operations = await operationsOf(server);
  expect([...Object.keys(attempts), ...PUBLIC].sort()).toEqual(Object.keys(operations).sort());
  for (const [route, tries] of Object.entries(attempts)) {
    const [method, path] = route.replace('{name}', ORDER.order).split(' ');
    for (const [sent, headers] of tries) {
      const { status, body } = await call(server.url, method, path, sent, headers);
      expect(Math.floor(status / 100), route).toBe(4);
      expect(Object.keys(body), route).toEqual(['code', 'message']);
      expect(operations[route].responses[status].content['application/json'].schema.properties.code.enum).toContain(
        body.code,
      );
    }
  }
  expect(await used()).toBe(1);

  await server.get(`/v1/${holder.productKey}?key=${holder.productKey}`);
  await server.post('/v1/portal/order', `{"productKey": "${holder.productKey}", oops`);
  await server.post('/v1/portal/lost-keys', { email: 'it@acme.example' });
  const requests = server.lines.map((line) => JSON.parse(line)).filter(({ msg }) => msg === 'request');
  expect(requests[0]).toMatchObject({ level: 'info', method: 'POST', route: '/v1/activations', status: 200 });
  expect(requests).toContainEqual(expect.objectContaining({ status: 404, code: 'unknown-key' }));
  const secrets = [holder.productKey, productKey, token, license.slice(0, 40), 'acme', 'Acme', 'whsec', a.uid];
  for (const secret of secrets) expect(server.lines.join('')).not.toContain(secret);
  expect(JSON.stringify(requests)).not.toContain('127.0.0.1');
});

test('a failure tells the caller nothing, and the log nothing private', async () => {
  const { desk, server, holder } = await testShop();
  const cause = `duplicate key (${holder.productKey}) of "it@acme.example" with keyseal_${'ab'.repeat(32)}`;
  vi.spyOn(desk.selfService, 'activate').mockRejectedValueOnce(Object.assign(new Error(cause), { detail: cause }));
  expect(await holder.activate(device('a'))).toEqual({
    code: 'server-error',
    message: expect.not.stringContaining('duplicate'),
  });
  expect(failureOf(new Error(cause)).cause).toBe('duplicate key ([hidden]) of "[hidden]" with [hidden]');
  expect(server.lines.join('')).toContain('duplicate key ([hidden])');
  expect(server.lines.join('')).not.toContain('acme');

  await desk.products.save({ ...(await desk.products.get('Studio')), appName: 'Keyless' });
  const productKey = await sell(desk, { product: 'Keyless' });
  expect(await holder.activate(device('a', {}, 'Keyless'), { productKey })).toMatchObject({ code: 'unavailable' });
  expect(server.lines.join('')).toContain('no-active-key');
});

test('bad input is refused with its cause, and every answer has the security headers', async () => {
  const { server, holder } = await testShop();
  const { productKey } = holder;
  const answers = await Promise.all([
    server.post('/v1/portal/order', '{'),
    server.post('/v1/portal/order', '[]'),
    server.post('/v1/portal/order', { productKey: 7 }),
    server.post('/v1/portal/order', { productKey: 'A'.repeat(20_000) }),
    server.post('/v1/activations', { productKey }),
    server.post('/v1/activations', { productKey, request: 'A'.repeat(200_000) }),
    server.get('/v1/activations'),
    server.get('/%zz'),
    server.post('//v1/portal/order/', `\uFEFF${JSON.stringify({ productKey })}`, { 'content-type': 'text/plain' }),
  ]);
  expect(answers.map(({ status, body }) => `${status} ${body.message?.split('. ')[0]}`)).toEqual([
    '400 The body is not JSON in UTF-8',
    '400 productKey is missing',
    '400 productKey must be string',
    '400 productKey is longer than 16384 characters',
    '400 request is missing',
    '413 The body is larger than 128 KB',
    '404 There is no such route',
    '400 The request is malformed',
    '200 undefined',
  ]);
  for (const { headers } of [...answers, await server.get('/')]) {
    expect(Object.fromEntries(headers)).toMatchObject({
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'content-security-policy': expect.stringContaining("frame-ancestors 'none'"),
    });
  }
  expect(answers.at(-1).headers.get('cache-control')).toBe('no-store');
});

test('a request that trickles in is cut off', async () => {
  const { url } = await testServer();
  const answerTo = (sent) => {
    const socket = connect(Number(new URL(url).port), '127.0.0.1');
    socket.write(sent);
    return text(socket);
  };
  const start = 'POST /v1/activations HTTP/1.1\r\nHost: a\r\n';
  const answers = await Promise.all([start, `${start}Content-Length: 99\r\n\r\n{`, 'hello\r\n\r\n'].map(answerTo));
  expect(answers.map((answer) => JSON.parse(answer.split('\r\n\r\n')[1]).code)).toEqual([
    'too-slow',
    'too-slow',
    'bad-input',
  ]);
});

test('the rate is limited by the address that a trusted proxy saw, and by prefix for IPv6', async () => {
  const desk = await sellingDesk();
  const productKey = await sell(desk);
  const ask = (server, from) => server.post('/v1/portal/order', { productKey }, { 'x-forwarded-for': from });
  const direct = await testServer({ desk, rateLimit: 3 });
  const forged = await inTurn(4, (index) => ask(direct, `192.0.2.${index}`));
  expect(statusesOf(forged)).toEqual([200, 200, 200, 429]);
  expect(forged[3].body.code).toBe('too-many-requests');
  expect(Number(forged[3].headers.get('retry-after'))).toBeGreaterThan(0);
  expect(direct.lines.filter((line) => line.includes('--trust-proxy'))).toHaveLength(1);
  expect((await direct.get('/healthz')).status).toBe(200);

  const proxied = await testServer({ desk, rateLimit: 3, trustedProxies: ['loopback'] });
  const callers = [(index) => `192.0.2.${index}, 198.51.100.1`, (index) => `2001:db8:0:${index}::${index}`];
  for (const from of callers) {
    expect(statusesOf(await inTurn(4, (index) => ask(proxied, from(index))))).toEqual([200, 200, 200, 429]);
  }
  expect(statusesOf([await ask(proxied, '198.51.100.2'), await ask(proxied, '2001:db8:1::1')])).toEqual([200, 200]);
  await expect(testServer({ desk, trustedProxies: ['proxy.example'] })).rejects.toMatchObject({ code: 'bad-proxy' });
});

test('wrong keys do not lock out their office, and customers do not lock out a shop', async () => {
  const { desk, server, holder } = await testShop({}, {}, { rateLimit: 40 });
  const wrong = await inTurn(4, () => server.post('/v1/portal/order', { productKey: newProductKey() }));
  expect(statusesOf(wrong)).toEqual([404, 404, 429, 429]);
  expect(await holder.activate(device('a'))).toHaveProperty('license');
  expect((await inTurn(40, () => holder.order())).at(-1).code).toBe('too-many-requests');
  const authorization = `Bearer ${(await desk.tokens.create({ name: 'Shop' })).token}`;
  expect((await server.put('/v1/orders/2', { product: 'Studio' }, { authorization })).status).toBe(200);
});

test('a lost key is mailed once, and the answer does not wait for what a customer needs', async () => {
  const smtp = await startSmtp();
  onTestFinished(smtp.stop);
  const { desk, server, holder } = await testShop(smtp.deskOptions, { email: 'it@acme.example' });
  const ask = (email) => server.post('/v1/portal/lost-keys', { email });
  const answers = await Promise.all(['nobody@acme.example', ...Array(6).fill(' IT@acme.example')].map(ask));
  for (const { status, body } of answers) expect([status, body]).toEqual([200, {}]);
  expect(await smtp.received(1)).toMatchObject([
    { recipients: ['it@acme.example'], text: expect.stringContaining(holder.productKey) },
  ]);
  await ask('it@acme.example');
  expect((await desk.mail.list()).entries).toHaveLength(1);
  expect((await ask('acme.example')).body.code).toBe('bad-email');

  const slow = {};
  vi.spyOn(desk.mail, 'queueLostKeys').mockReturnValue(new Promise((resolve) => (slow.end = resolve)));
  expect((await ask('it@acme.example')).status).toBe(200);
  slow.end();
  expect((await (await testServer()).post('/v1/portal/lost-keys', { email: 'it@acme.example' })).body.code).toBe(
    'no-mail',
  );
});

test('a stop finishes a request that has begun, and takes no other', async () => {
  const { server, holder, used } = await testShop();
  const body = JSON.stringify({ productKey: holder.productKey, request: device('a').request });
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  socket.write(
    `POST /v1/activations HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: ${body.length}\r\n\r\n`,
  );
  await once(socket, 'readable');
  const closed = server.close();
  await vi.waitFor(() => expect(server.get('/healthz')).rejects.toThrow());
  socket.write(body);
  expect(await text(socket)).toMatch(/200 OK.*connection: close.*"license"/is);
  await closed;
  expect(await used()).toBe(1);
});
