import type { JsonWebKey, KeyObject } from 'node:crypto';
import { KeysealError } from '../errors.js';
import { notAKey } from './errors.js';

/** In .NET's order, with the JWK name and the share of the modulus's length to which .NET wants each padded. */
const ELEMENTS = [
  ['Modulus', 'n', 1],
  ['Exponent', 'e', 0],
  ['P', 'p', 0.5],
  ['Q', 'q', 0.5],
  ['DP', 'dp', 0.5],
  ['DQ', 'dq', 0.5],
  ['InverseQ', 'qi', 0.5],
  ['D', 'd', 1],
] as const;

const PREFIX = '(?:[\\w.-]{1,40}:)?';
const SPACE = /\s|&#(?:x0*[9ad]|0*(?:9|10|13));/gi;

/** The keys in .NET's RSAKeyValue XML. A pattern is enough for Base64 in named elements, and keeps start-up quick. */
export function readRsaXml(text: string): JsonWebKey[] {
  return text
    .replace(/<!--[^]*?(?:-->|$)|<!\[CDATA\[|\]\]>/g, '')
    .split(new RegExp(`<${PREFIX}RSAKeyValue[\\s>]`))
    .slice(1)
    .map(readNumbers);
}

function readNumbers(xml: string): JsonWebKey {
  const jwk: JsonWebKey = { kty: 'RSA' };
  for (const [name, member] of ELEMENTS) {
    const base64 = new RegExp(`<${PREFIX}${name}(?:\\s[^<>]*)?>([^<]*)</`)
      .exec(xml)?.[1]
      ?.replace(SPACE, '')
      .replace(/&#(x[\da-f]{1,4}|\d{1,4});/gi, (_, code: string) => String.fromCharCode(Number(`0${code}`)));
    if (!base64) continue;
    if (!/^[A-Za-z0-9+/]+={0,2}$/.test(base64)) throw notAKey();
    const bytes = Buffer.from(base64, 'base64');
    jwk[member] = bytes.subarray(bytes.findIndex(Boolean)).toString('base64url');
  }
  if (!jwk.n || !jwk.e) throw notAKey();
  return jwk;
}

/** What .NET's `RSA.ToXmlString` gives for this public or private key. */
export function formatRsaXml(key: KeyObject): string {
  if (key.asymmetricKeyType !== 'rsa') {
    throw new KeysealError('unsupported-key', 'RSAKeyValue XML holds RSA keys only. Use PEM for this key.');
  }
  const jwk = key.export({ format: 'jwk' });
  const size = Buffer.byteLength(jwk.n ?? '', 'base64url');
  const elements = ELEMENTS.map(([name, member, share]) => {
    const bytes = Buffer.from(jwk[member] ?? '', 'base64url');
    const padding = Buffer.alloc(Math.max(0, Math.ceil(size * share) - bytes.length));
    return bytes.length > 0 ? `<${name}>${Buffer.concat([padding, bytes]).toString('base64')}</${name}>` : '';
  });
  return `<RSAKeyValue>${elements.join('')}</RSAKeyValue>`;
}
