import { isRecord } from '@keyseal/core';
import { MAX_TEXT_LENGTH } from '../intake/max-length.js';
import { faultOfServerUrl } from '../product/links.js';
import { belowServer } from './wire.js';

/** Room for the largest license and a withdrawal. */
const MAX_ANSWER_BYTES = 2 * MAX_TEXT_LENGTH;
const MAX_REDIRECTS = 3;

/** The part of `fetch` that Keyseal uses. It must hand a redirect back, and not follow it. */
export type Fetch = (
  url: string,
  init: { method: 'POST'; headers: Record<string, string>; body: string; redirect: 'manual'; signal: AbortSignal },
) => Promise<Fetched>;

interface Fetched {
  status: number;
  headers: { get(name: string): string | null };
  body: { getReader(): { read(): Promise<{ value?: Uint8Array }> } } | null;
}

export interface Connection {
  serverUrl: string;
  fetch: Fetch;
  /** For the whole exchange, so that an answer that trickles in cannot hold it either. */
  timeoutMs: number;
  signal?: AbortSignal;
}

export type Reply =
  | { kind: 'answer'; body: Record<string, unknown> }
  | { kind: 'refusal'; code: string; body: Record<string, unknown> }
  | { kind: 'server-unreachable' | 'server-busy' | 'server-fault' };

/** Sends one call to the vendor's server. It never throws. */
export async function post(connection: Connection, route: string, call: object): Promise<Reply> {
  if (faultOfServerUrl(connection.serverUrl) || connection.signal?.aborted) return { kind: 'server-unreachable' };
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const ended = new Promise<never>((_, reject) => ending.signal.addEventListener('abort', reject));
  const timer = setTimeout(end, connection.timeoutMs);
  connection.signal?.addEventListener('abort', end);
  try {
    const url = belowServer(connection.serverUrl, route);
    return await Promise.race([exchange(connection.fetch, url, JSON.stringify(call), ending.signal), ended]);
  } catch {
    return { kind: 'server-unreachable' };
  } finally {
    clearTimeout(timer);
    connection.signal?.removeEventListener('abort', end);
    // Closes a connection whose answer was not read to its end.
    end();
  }
}

async function exchange(fetch: Fetch, first: URL, body: string, signal: AbortSignal): Promise<Reply> {
  const headers = { 'content-type': 'application/json', accept: 'application/json' };
  let url: URL | undefined = first;
  for (let redirects = 0; url && redirects <= MAX_REDIRECTS; redirects += 1) {
    const response = await fetch(url.href, { method: 'POST', headers, body, redirect: 'manual', signal });
    // Only these two mean "send the same again over there". A captive portal answers with the others.
    if (response.status !== 307 && response.status !== 308) return replyOf(response);
    url = nextAddress(url, response.headers.get('location'));
  }
  return { kind: 'server-fault' };
}

/** The rule for `serverUrl` holds for each step, and HTTPS never leads to HTTP, not even on this computer. */
function nextAddress(from: URL, location: string | null): URL | undefined {
  if (!location || !URL.canParse(location, from.href)) return undefined;
  const to = new URL(location, from);
  const isWeaker = from.protocol === 'https:' && to.protocol !== 'https:';
  return isWeaker || to.username || to.password || faultOfServerUrl(to.origin) ? undefined : to;
}

async function replyOf(response: Fetched): Promise<Reply> {
  const { status } = response;
  if (status === 429) return { kind: 'server-busy' };
  const body = await jsonOf(response);
  if (body && status === 200) return { kind: 'answer', body };
  const isRefusal = status >= 400 && status < 500 && status !== 408;
  return isRefusal && typeof body?.code === 'string'
    ? { kind: 'refusal', code: body.code, body }
    : { kind: 'server-fault' };
}

async function jsonOf({ body }: Fetched): Promise<Record<string, unknown> | undefined> {
  const reader = body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let read = await reader?.read(); read?.value; read = await reader?.read()) {
    size += read.value.length;
    if (size > MAX_ANSWER_BYTES) return undefined;
    chunks.push(read.value);
  }
  try {
    const value: unknown = size === 0 ? {} : JSON.parse(Buffer.concat(chunks).toString());
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
