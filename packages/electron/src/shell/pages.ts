import { session } from 'electron';
import type { Session } from 'electron';
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { PAGE_ORIGIN } from '../ipc/sender.js';

/** A folder that holds index.html and its files, or those files' contents by name. */
export type PageFiles = string | Readonly<Record<string, string>>;

export const CONTENT_SECURITY_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** A session in memory that has no permissions, and whose only site is `files`. Unlike file://, it opens nothing else. */
export function sessionServing(files: PageFiles): Session {
  const own = session.fromPartition(`keyseal-${randomUUID()}`);
  own.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  own.setPermissionCheckHandler(() => false);
  own.on('will-download', (event) => event.preventDefault());
  own.protocol.handle('https', async (request) => {
    const { origin, pathname } = new URL(request.url);
    const name = pathname.slice(1);
    const type = CONTENT_TYPES[extname(name)];
    const body = origin === PAGE_ORIGIN && /^\w[\w.-]*$/.test(name) ? await contentOf(files, name) : undefined;
    if (!type || body === undefined) return new Response(null, { status: 404 });
    const headers = { 'Content-Type': type, 'Content-Security-Policy': CONTENT_SECURITY_POLICY };
    return new Response(body, { headers });
  });
  return own;
}

async function contentOf(files: PageFiles, name: string): Promise<BodyInit | undefined> {
  if (typeof files !== 'string') return files[name];
  return readFile(join(files, name)).catch(() => undefined);
}
