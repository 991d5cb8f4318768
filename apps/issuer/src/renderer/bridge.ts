import type { BridgeError } from '@keyseal/electron/shell';
import type { IssuerApi, IssuerBridge } from '../api.js';

export const bridge = (window as unknown as { issuer: IssuerBridge }).issuer;

export type Locked = 'keyring' | 'token';
type Unlocker = (what: Locked) => Promise<boolean>;

const LOCKED = new Map<string, Locked>([
  ['keyring-locked', 'keyring'],
  ['token-locked', 'token'],
]);

let unlock: Unlocker | undefined;

export function setUnlocker(unlocker: Unlocker | undefined): void {
  unlock = unlocker;
}

async function unlocking(call: () => Promise<unknown>): Promise<unknown> {
  try {
    return await call();
  } catch (error) {
    const locked = LOCKED.get((error as BridgeError).code);
    if (locked && (await unlock?.(locked))) return unlocking(call);
    throw error;
  }
}

/** The main process. A call that needs a locked key asks for the password, and then runs again. */
export const api = Object.fromEntries(
  Object.entries(bridge.calls).map(([name, call]) => [name, (input: never) => unlocking(() => call(input))]),
) as IssuerApi;
