import { KeysealError, messageOf, quote } from '@keyseal/core';
import { hash, timingSafeEqual } from 'node:crypto';
import { tokenError } from './errors.js';
import { acquireLibrary } from './library.js';
import type { Library } from './library.js';
import { FLAG, USER } from './pkcs11.js';
import type { Handle, Pkcs11 } from './pkcs11.js';

export interface TokenOptions {
  /** The path of the token's PKCS#11 library. */
  module: string;
  /** The token's label or serial number. Needed when several are plugged in. */
  token?: string | undefined;
  pin: string;
}

export interface Session {
  api: Pkcs11;
  handle: Handle;
  /** The token's label. */
  token: string;
  close(): void;
}

/** Opens a session with one token and logs in. */
export async function openSession({ module, token, pin }: TokenOptions): Promise<Session> {
  // An empty PIN would use up one of the token's few tries.
  if (!pin) throw new KeysealError('wrong-pin', "No PIN was given. Enter the token's PIN.");
  const library = await acquireLibrary(module);
  const { api } = library;
  let handle: Handle | undefined;
  const close = (): void => {
    quietly(() => handle && api.C_CloseSession(handle));
    quietly(library.release);
  };
  try {
    const { slot, label } = findToken(api, token);
    handle = api.C_OpenSession(slot, FLAG.serialSession);
    logIn(library, slot, handle, pin);
    return { api, handle, token: label, close };
  } catch (error) {
    close();
    throw tokenError(error);
  }
}

/** Never guesses among several: a PIN sent to the wrong token counts towards locking it. */
function findToken(api: Pkcs11, wanted: string | undefined): { slot: Handle; label: string } {
  const unpad = (text: string): string => text.replace(/\0/g, '').trim();
  const present = api.C_GetSlotList(true).flatMap((slot) => {
    const { label, serialNumber, flags } = api.C_GetTokenInfo(slot);
    return flags & FLAG.tokenInitialized ? [{ slot, label: unpad(label), serial: unpad(serialNumber) }] : [];
  });
  const [found, another] = present.filter(({ label, serial }) => !wanted || [label, serial].includes(wanted.trim()));
  if (found && !another) return found;

  const list = present.map(({ label, serial }) => `${quote(label)} (${serial})`).join(', ');
  if (another) throw new KeysealError('several-tokens', `Several tokens are plugged in. Choose one of: ${list}.`);
  if (!list) throw new KeysealError('no-token', 'No token was found. Plug it in and try again.');
  throw new KeysealError('no-token', `There is no token ${quote(wanted)}. Plug it in, or choose one of: ${list}.`);
}

function logIn({ api, logins }: Library, slot: Handle, session: Handle, pin: string): void {
  const digest = hash('sha256', pin, 'buffer');
  try {
    api.C_Login(session, USER.normal, pin);
    logins.set(slot.toString('hex'), digest);
  } catch (error) {
    // All sessions of a process share one login, and the token then takes any PIN unchecked.
    const earlier = logins.get(slot.toString('hex'));
    if (messageOf(error) !== 'CKR_USER_ALREADY_LOGGED_IN') throw error;
    if (earlier && !timingSafeEqual(earlier, digest)) throw new Error('CKR_PIN_INCORRECT', { cause: error });
  }
}

function quietly(cleanUp: () => void): void {
  try {
    cleanUp();
  } catch {
    // A token that was pulled out has nothing left to close.
  }
}
