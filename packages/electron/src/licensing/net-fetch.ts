import type { Fetch } from '@keyseal/licensing';
import { app, net } from 'electron';
import type { IncomingMessage } from 'electron';

/**
 * Calls through Chromium's network stack, for the system's proxy and certificates. It sends none of the app's cookies.
 * `net.fetch` will not do: it fails on a redirect that it may not follow, and does not say where that leads.
 */
export const netFetch: Fetch = async (url, { method, headers, body, redirect, signal }) => {
  await app.whenReady();
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const request = net.request({ url, method, redirect });
    for (const [name, value] of Object.entries(headers)) request.setHeader(name, value);
    signal.addEventListener('abort', () => request.abort());
    request.on('abort', () => reject(new Error('The call was stopped.')));
    request.on('error', reject);
    request.on('redirect', (status, _, location) =>
      resolve({ status, headers: new Headers({ location }), body: null }),
    );
    request.on('response', (answer) =>
      resolve({ status: answer.statusCode, headers: new Headers(), body: bodyOf(answer) }),
    );
    request.end(body);
  });
};

function bodyOf(answer: IncomingMessage): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(stream) {
      answer.on('error', (error) => stream.error(error));
      answer.on('end', () => stream.close());
      answer.on('data', (chunk) => stream.enqueue(chunk));
    },
  });
}
