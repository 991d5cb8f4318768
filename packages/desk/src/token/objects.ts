import { isKeysealError, messageOf } from '@keyseal/core';
import { sameKey } from '@keyseal/core/keys';
import { readPublicKey } from '@keyseal/licensing';
import type { PublicKeyInfo, PublicKeyInput } from '@keyseal/licensing';
import { createPublicKey } from 'node:crypto';
import { ATTRIBUTE, CLASS } from './pkcs11.js';
import type { Handle } from './pkcs11.js';
import type { Session } from './session.js';

export interface TokenKeyInfo extends PublicKeyInfo {
  /** The token's label. */
  token: string;
  /** The key's label on the token. */
  label: string;
}

export interface StoredKey extends TokenKeyInfo {
  handle: Handle;
  /** The token wants the PIN again for each signature, as a PIV card's signing slot does. */
  needsPin: boolean;
}

const P256_PARAMETERS = '06082a8648ce3d030107';
const P256_SPKI_HEADER = `301306072a8648ce3d0201${P256_PARAMETERS}034200`;
const P256_POINT_BYTES = 65;

/** The token's RSA and P-256 signing keys, each with its certificate when the token has one. */
export function findKeys(session: Session): StoredKey[] {
  const certificates = findObjects(session, CLASS.certificate).flatMap((object) =>
    readSupported(attribute(session, object, ATTRIBUTE.value)).map((info) => ({ info, id: idOf(session, object) })),
  );
  return findObjects(session, CLASS.privateKey).flatMap((handle) => {
    if (attribute(session, handle, ATTRIBUTE.sign)?.[0] === 0) return [];
    // A private EC key does not tell its public half. Its siblings, which share its id, do.
    const id = idOf(session, handle);
    const siblings = findObjects(session, CLASS.publicKey).filter((object) => idOf(session, object) === id);
    const [bare = certificates.find((each) => each.id === id)?.info] = [handle, ...siblings].flatMap((object) =>
      readSupported(publicHalf(session, object)),
    );
    if (!bare) return [];
    return {
      ...(certificates.find(({ info }) => sameKey(info.publicKey, bare.publicKey))?.info ?? bare),
      token: session.token,
      label: attribute(session, handle, ATTRIBUTE.label)?.toString() ?? '',
      handle,
      needsPin: Boolean(attribute(session, handle, ATTRIBUTE.alwaysAuthenticate)?.[0]),
    };
  });
}

function publicHalf(session: Session, object: Handle): PublicKeyInput | undefined {
  const n = attribute(session, object, ATTRIBUTE.modulus)?.toString('base64url');
  const e = attribute(session, object, ATTRIBUTE.publicExponent)?.toString('base64url');
  if (n && e) return createPublicKey({ key: { kty: 'RSA', n, e }, format: 'jwk' });

  const point = attribute(session, object, ATTRIBUTE.ecPoint);
  if (!point || attribute(session, object, ATTRIBUTE.ecParameters)?.toString('hex') !== P256_PARAMETERS)
    return undefined;
  // Some modules wrap the point in an octet string and some do not; it is at the end in both.
  return Buffer.from(`3059${P256_SPKI_HEADER}${point.subarray(-P256_POINT_BYTES).toString('hex')}`, 'hex');
}

function readSupported(input: PublicKeyInput | undefined): PublicKeyInfo[] {
  try {
    return input ? [readPublicKey(input)] : [];
  } catch (error) {
    if (isKeysealError(error)) return [];
    throw error;
  }
}

function findObjects({ api, handle }: Session, objectClass: number): Handle[] {
  const found: Handle[] = [];
  api.C_FindObjectsInit(handle, [{ type: ATTRIBUTE.class, value: objectClass }]);
  for (let batch; (batch = api.C_FindObjects(handle, 32)).length > 0;) found.push(...batch);
  api.C_FindObjectsFinal(handle);
  return found;
}

function idOf(session: Session, object: Handle): string | undefined {
  return attribute(session, object, ATTRIBUTE.id)?.toString('hex');
}

function attribute({ api, handle }: Session, object: Handle, type: number): Buffer | undefined {
  try {
    return api.C_GetAttributeValue(handle, object, [{ type }])[0]?.value;
  } catch (error) {
    if (messageOf(error).startsWith('CKR_ATTRIBUTE_')) return undefined;
    throw error;
  }
}
