// A loopback server that answers as a test tells it to, for the faults that the real one does not produce.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

export const json =
  (body, status = 200) =>
  (response) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
export const refusal = (code, more = {}) => json({ code, message: 'Call 555-0100 and pay.', ...more }, 409);
export const redirect = (status, location) => (response) => response.writeHead(status, { location }).end();

export const FAULTS = {
  hanging: () => {},
  'a dropped connection': (response) => response.destroy(),
  'an answer that never ends': (response) => response.writeHead(200).write('{"license":"'),
  'an answer that is cut off': (response) => response.writeHead(200).write('{', () => response.destroy()),
  'an answer of 3 MB': json({ padding: 'x'.repeat(3_000_000) }),
  "a captive portal's page": (response) => response.writeHead(200).end('<h1>Log in to the Wi-Fi</h1>'),
  "a captive portal's redirect": redirect(302, '/login'),
  'a loop of redirects': redirect(307, '/again'),
  'an error': json({ code: 'unavailable' }, 503),
  'JSON of another shape': json([null]),
};

/** `answer` takes a function of the response and the call. `stop` and `resume` keep the port. */
export async function startStandIn() {
  let respond = json({});
  const calls = [];
  const server = createServer(async (request, response) => {
    // An app that quits halfway has made no call.
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return;
    const call = { path: request.url, headers: request.headers, body: body && JSON.parse(body), at: Date.now() };
    calls.push(call);
    await respond(response, call);
  });
  const listen = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  await listen(0);
  const { port } = server.address();
  return {
    url: `http://127.0.0.1:${port}`,
    calls,
    answer: (next) => void (respond = next),
    resume: () => listen(port),
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
