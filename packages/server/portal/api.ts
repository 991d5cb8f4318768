import type { OrderView } from '../src/routes/portal-shapes.js';
import type { PortalStrings } from './strings/en.js';

export type { Computer, OrderView } from '../src/routes/portal-shapes.js';

export interface LicenseFile {
  license: string;
  fileName: string;
}

type OfComputer = { productKey: string; computer: string };

/** What each route takes and gives. */
interface Routes {
  'portal/order': [{ productKey: string }, OrderView];
  'portal/names': [OfComputer & { name: string }, OrderView];
  'portal/releases': [OfComputer, OrderView];
  'portal/licenses': [OfComputer, LicenseFile];
  'portal/lost-keys': [{ email: string }, object];
  activations: [{ productKey: string; request: string; name: string }, LicenseFile];
  deactivations: [{ receipt: string }, { seatInUse?: boolean }];
}

const TIMEOUT_MS = 30_000;

export function refusal(code: keyof PortalStrings['errors']): Error {
  return Object.assign(new Error(code), { code });
}

/** Rejects with the server's `{code, message}`. Whatever else comes back, such as a proxy's page, is `unavailable`. */
export async function post<Route extends keyof Routes>(
  route: Route,
  body: Routes[Route][0],
): Promise<Routes[Route][1]> {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), TIMEOUT_MS);
  // A proxy may serve the page at /licenses, with no slash for a relative address to start from.
  const base = location.origin + location.pathname.replace(/\/*$/, '/');
  const { response, answer } = await fetch(`${base}v1/${route}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    redirect: 'error',
    signal: patience.signal,
  })
    .then(async (received) => ({ response: received, answer: await received.json() }))
    .catch(() => Promise.reject(refusal('unavailable')))
    .finally(() => clearTimeout(timer));
  if (response.ok) return answer;
  throw typeof answer?.code === 'string' && response.status !== 500 ? answer : refusal('unavailable');
}
