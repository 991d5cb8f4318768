import { KeysealError } from '@keyseal/core';
import type { Signer } from '@keyseal/licensing/issuing';
import { hash, verify } from 'node:crypto';
import { tokenError } from './errors.js';
import type { StoredKey } from './objects.js';
import { MECHANISM, USER } from './pkcs11.js';
import type { Session } from './session.js';

const SHA256_DIGEST_INFO = Buffer.from('3031300d060960864801650304020105000420', 'hex');

/** A session signs one thing at a time, so calls wait in line. `close` lets those already waiting finish. */
export function createTokenSigner(session: Session, key: StoredKey, pin: string): { signer: Signer; close(): void } {
  let line: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  let closed = false;

  async function sign(data: Uint8Array): Promise<Uint8Array> {
    if (closed) throw new KeysealError('token-closed', 'The token key was closed. Open it again to sign.');
    waiting += 1;
    const signature = line.then(() => signOnToken(session, key, pin, data));
    line = signature.catch(() => undefined);
    try {
      return await signature;
    } catch (error) {
      throw tokenError(error);
    } finally {
      waiting -= 1;
      if (closed && waiting === 0) session.close();
    }
  }

  function close(): void {
    if (!closed && waiting === 0) session.close();
    closed = true;
  }

  return { signer: { publicKey: key.publicKey, sign }, close };
}

async function signOnToken({ api, handle }: Session, key: StoredKey, pin: string, data: Uint8Array): Promise<Buffer> {
  // Hashing here needs only the two mechanisms that every token has.
  const digest = hash('sha256', data, 'buffer');
  const rsa = key.algorithm === 'rsa';
  api.C_SignInit(handle, { mechanism: rsa ? MECHANISM.rsaPkcs : MECHANISM.ecdsa }, key.handle);
  if (key.needsPin) api.C_Login(handle, USER.contextSpecific, pin);
  const input = rsa ? Buffer.concat([SHA256_DIGEST_INFO, digest]) : digest;
  const signature = await api.C_SignAsync(handle, input, Buffer.alloc(Math.ceil(key.bits / 4)));

  // Only an id ties the two halves together, and a customer must never get a license that does not verify.
  if (verify('sha256', data, { key: key.publicKey, dsaEncoding: 'ieee-p1363' }, signature)) return signature;
  throw new KeysealError(
    'token-failed',
    "The token's private key does not match the public key stored with it. Give each key pair on the token its own id.",
  );
}
