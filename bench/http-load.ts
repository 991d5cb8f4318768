// A load generator that costs little, since it shares the cores with the server: ready-made bytes on kept sockets.
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

interface Connection {
  /** Resolves to the body of a 200, and rejects on any other answer. */
  send(request: Buffer): Promise<string>;
  close(): void;
}

export function postOf(path: string, body: object, from: string): Buffer {
  const json = JSON.stringify(body);
  const headers = `Host: localhost\r\nX-Forwarded-For: ${from}\r\nContent-Type: application/json`;
  return Buffer.from(
    `POST ${path} HTTP/1.1\r\n${headers}\r\nContent-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`,
  );
}

async function open(url: string): Promise<Connection> {
  const { hostname: host, port } = new URL(url);
  const socket = connect({ host, port: Number(port), noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  let received = '';
  let waiting: { resolve(body: string): void; reject(error: Error): void } | undefined;
  socket.on('error', () => undefined).on('close', () => waiting?.reject(new Error('The server hung up.')));
  socket.on('data', (chunk: string) => {
    received += chunk;
    const start = received.indexOf('\r\n\r\n') + 4;
    if (start < 4 || received.length < start + Number(/content-length: (\d+)/i.exec(received)?.[1])) return;
    if (received.startsWith('HTTP/1.1 200')) waiting?.resolve(received.slice(start));
    else waiting?.reject(new Error(`The server refused: ${received.slice(start)}`));
    received = '';
  });
  return {
    send: (request) =>
      new Promise((resolve, reject) => {
        waiting = { resolve, reject };
        socket.write(request, (error) => error && reject(error));
      }),
    close: () => socket.destroy(),
  };
}

/** Sends them all as fast as they are answered. */
export async function flood(
  url: string,
  requests: readonly Buffer[],
  connections: number,
): Promise<{ rate: number; bodies: string[] }> {
  const pool = await Promise.all(Array.from({ length: connections }, () => open(url)));
  const bodies: string[] = [];
  const queue = requests.entries();
  const start = performance.now();
  await Promise.all(
    pool.map(async ({ send, close }) => {
      for (const [index, request] of queue) bodies[index] = await send(request);
      close();
    }),
  );
  return { rate: (requests.length * 1000) / (performance.now() - start), bodies };
}

/** Sends on a timetable, answered or not, and counts each time from when it was due: a stall delays all behind it. */
export async function p99At(url: string, requests: readonly Buffer[], rate: number): Promise<number> {
  const idle: Connection[] = [];
  const times: Array<Promise<number>> = [];
  const start = performance.now();
  for (const [index, request] of requests.entries()) {
    const due = start + (index * 1000) / rate;
    if (due > performance.now()) await sleep(due - performance.now());
    const timed = async (): Promise<number> => {
      const connection = idle.pop() ?? (await open(url));
      await connection.send(request);
      idle.push(connection);
      return performance.now() - due;
    };
    times.push(timed());
  }
  const sorted = (await Promise.all(times)).sort((left, right) => left - right);
  for (const { close } of idle) close();
  return sorted[Math.ceil(sorted.length * 0.99) - 1] ?? NaN;
}
