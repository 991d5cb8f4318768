import { jwkOfPoint } from './device-key.js';
import type { DeviceKey } from './device-key.js';
import type { DevicePublicKey } from './types.js';

const ALGORITHM = 'ECDH-ES';
const ENCRYPTION = 'A256GCM';

/** Encrypts a secret to a device, as a compact JWE. */
export async function sealSecret(secret: string, device: DevicePublicKey): Promise<string> {
  const { CompactEncrypt } = await import('jose/jwe/compact/encrypt');
  const { importJWK } = await import('jose/key/import');
  return new CompactEncrypt(new TextEncoder().encode(secret))
    .setProtectedHeader({ alg: ALGORITHM, enc: ENCRYPTION })
    .encrypt(await importJWK({ ...jwkOfPoint(device.sealing) }, ALGORITHM));
}

export async function unsealSecret(sealed: string, device: DeviceKey): Promise<string> {
  const { compactDecrypt } = await import('jose/jwe/compact/decrypt');
  const { importJWK } = await import('jose/key/import');
  const { plaintext } = await compactDecrypt(sealed, await importJWK({ ...device.sealing }, ALGORITHM), {
    keyManagementAlgorithms: [ALGORITHM],
    contentEncryptionAlgorithms: [ENCRYPTION],
  });
  return Buffer.from(plaintext).toString();
}
