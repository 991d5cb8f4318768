import { constants, privateDecrypt, publicEncrypt, randomBytes } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { XMLENC } from './ciphers.js';

export const RSA_OAEP = `${XMLENC}rsa-oaep-mgf1p`;
export const RSA_PKCS1 = `${XMLENC}rsa-1_5`;

export function wrapKey(method: string, key: KeyObject, contentKey: Uint8Array): Buffer {
  const padding = method === RSA_PKCS1 ? constants.RSA_PKCS1_PADDING : constants.RSA_PKCS1_OAEP_PADDING;
  return publicEncrypt({ key, padding }, contentKey);
}

/** On any failure this gives a random key, so that bad padding looks like any other damage (RFC 3218). */
export function unwrapKey(method: string, key: KeyObject, wrapped: Uint8Array, length: number): Buffer {
  const substitute = randomBytes(length);
  try {
    if (method === RSA_PKCS1) {
      // Node 20 refuses to remove this padding itself.
      return unpad(privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, wrapped), substitute);
    }
    const contentKey = privateDecrypt({ key, padding: constants.RSA_PKCS1_OAEP_PADDING }, wrapped);
    return contentKey.length === length ? contentKey : substitute;
  } catch {
    return substitute;
  }
}

/** Expects 00 02, non-zero bytes, 00 and the key. It takes no branch on the block's content. */
function unpad(block: Buffer, substitute: Buffer): Buffer {
  const start = block.length - substitute.length;
  let faults = block.readUInt8(0) | (block.readUInt8(1) ^ 2) | block.readUInt8(start - 1);
  for (let at = 2; at < start - 1; at += 1) faults |= ((block.readUInt8(at) - 1) >> 8) & 1;
  const keep = ((faults - 1) >> 8) & 0xff;
  return Buffer.from(substitute.map((byte, at) => (block.readUInt8(start + at) & keep) | (byte & ~keep)));
}
