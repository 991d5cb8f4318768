// `oracledb` takes an authority only inside a wallet, and loads every wallet as a client's private key too. So a key
// that nothing trusts goes in beside the authority.
import { generateKeyPairSync, sign } from 'node:crypto';
import type { KeyPairKeyObjectResult } from 'node:crypto';
import { createSecureContext } from 'node:tls';

const [INTEGER, BITS, OID, TEXT, TIME, SEQUENCE, SET] = [0x02, 0x03, 0x06, 0x0c, 0x17, 0x30, 0x31];

/** The same for a whole process, so that equal settings give equal options. */
let filler: { key: string; certificate: string } | undefined;

export function walletFor(ca: string): string {
  if (ca.includes('PRIVATE KEY-----')) return ca;
  filler ??= fillerOf(generateKeyPairSync('ed25519'));
  // OpenSSL takes a key of another type than the authority's, and then has no certificate to show to the server.
  // Electron's BoringSSL insists on a certificate that fits the key.
  const bare = `${ca.trim()}\n${filler.key}`;
  return loads(bare) ? bare : filler.certificate + bare;
}

function loads(wallet: string): boolean {
  try {
    return Boolean(createSecureContext({ cert: wallet, key: wallet }));
  } catch {
    return false;
  }
}

/** The driver trusts every certificate in the wallet, so this one has long expired and can vouch for nobody. */
function fillerOf({ privateKey, publicKey }: KeyPairKeyObjectResult): { key: string; certificate: string } {
  const ed25519 = der(SEQUENCE, der(OID, [43, 101, 112]));
  const commonName = der(SEQUENCE, der(OID, [85, 4, 3]), der(TEXT, Buffer.from('Keyseal filler')));
  const name = der(SEQUENCE, der(SET, commonName));
  const past = der(TIME, Buffer.from('700101000000Z'));
  const key = publicKey.export({ type: 'spki', format: 'der' });
  const body = der(SEQUENCE, der(INTEGER, [1]), ed25519, name, der(SEQUENCE, past, past), name, key);
  const signed = der(SEQUENCE, body, ed25519, der(BITS, [0], sign(null, body, privateKey)));
  const lines = signed.toString('base64').replace(/.{1,64}/g, '$&\n');
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    certificate: `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`,
  };
}

/** For contents under 256 bytes. */
function der(tag: number, ...parts: Array<Uint8Array | number[]>): Buffer {
  const content = Buffer.concat(parts.map((part) => Uint8Array.from(part)));
  return Buffer.concat([Buffer.of(tag, ...(content.length < 0x80 ? [] : [0x81]), content.length), content]);
}
