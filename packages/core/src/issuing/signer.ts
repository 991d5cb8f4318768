import { createPublicKey, sign } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import type { Signer } from '../keys/types.js';

/** A signer over a private key in memory. It signs on the thread pool, so many signatures use all cores. */
export function createSigner(key: KeyObject | { privateKey: KeyObject }): Signer {
  const privateKey = 'privateKey' in key ? key.privateKey : key;
  return {
    publicKey: createPublicKey(privateKey),
    sign: (data) =>
      new Promise((resolve, reject) => {
        sign('sha256', data, { key: privateKey, dsaEncoding: 'ieee-p1363' }, (error, signature) =>
          error ? reject(error) : resolve(signature),
        );
      }),
  };
}
