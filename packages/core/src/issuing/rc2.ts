import type { Cipher, Ciphers } from '../keys/encryption.js';

/** RC2, which old Windows and OpenSSL put around a PFX's certificates, and which Node's OpenSSL 3 no longer has. */
export async function loadRc2Ciphers(): Promise<Ciphers> {
  const { default: forge } = await import('node-forge');
  const rc2 = (keyLength: number): Cipher => ({
    keyLength,
    decrypt(key, iv, data) {
      const cipher = forge.rc2.createDecryptionCipher(key.toString('binary'), keyLength * 8);
      cipher.start(iv.toString('binary'));
      cipher.update(forge.util.createBuffer(data.toString('binary')));
      return Buffer.from(cipher.output.getBytes(), 'binary');
    },
  });
  return { '1.2.840.113549.1.12.1.5': rc2(16), '1.2.840.113549.1.12.1.6': rc2(5) };
}
