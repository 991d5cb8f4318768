import { createCipheriv, hash, randomBytes } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { readDer, TAG } from '../keys/der.js';
import { readScheme } from '../keys/encryption.js';
import { OID } from '../keys/oids.js';
import { secretOf } from '../keys/password.js';
import { element, integer, NULL, octets, oid, sequence } from './der-write.js';
import { pkcs12Mac } from './pfx-read.js';

// The MAC gets the same count as the key, or it would be the quick way to guess the password.
// Current .NET refuses a file whose counts add up to more than 600,000.
const MODERN = { digest: 'sha256', cipher: 'aes-256-cbc', iterations: 250_000, scheme: aesScheme } as const;
const LEGACY = { digest: 'sha1', cipher: 'des-ede3-cbc', iterations: 50_000, scheme: tripleDesScheme } as const;

/** Without this, Windows imports an RSA key into a provider that cannot sign with SHA-256. */
const SHA256_PROVIDER = 'Microsoft Enhanced RSA and AES Cryptographic Provider';

export interface PfxOptions {
  password: string;
  /** Triple DES and SHA-1, for Mono and for Windows before 10 (1709) and Server 2019. */
  legacy?: boolean | undefined;
}

export async function writePfx(key: KeyObject, certificate: Uint8Array, options: PfxOptions): Promise<Buffer> {
  const { digest, cipher, iterations, scheme } = options.legacy ? LEGACY : MODERN;
  const secret = secretOf(options.password);

  const algorithm = scheme(iterations);
  const encryptor = createCipheriv(cipher, ...(await readScheme(readDer(algorithm)).derive(secret)));
  const encrypted = Buffer.concat([encryptor.update(key.export({ type: 'pkcs8', format: 'der' })), encryptor.final()]);

  const link = attribute(OID.localKeyId, octets(hash('sha1', certificate, 'buffer')));
  const provider = attribute(OID.cspName, element(TAG.bmp, Buffer.from(SHA256_PROVIDER, 'utf16le').swap16()));
  const keyAttributes = key.asymmetricKeyType === 'rsa' ? [link, provider] : [link];
  const content = sequence(
    safe(OID.certificateBag, typed(OID.x509Certificate, octets(certificate)), [link]),
    safe(OID.shroudedKeyBag, sequence(algorithm, octets(encrypted)), keyAttributes),
  );

  const salt = randomBytes(16);
  const mac = await pkcs12Mac(content, secret.bmp, { digest, salt, iterations });
  const macData = sequence(sequence(sequence(oid(OID[digest]), NULL), octets(mac)), octets(salt), integer(iterations));
  return sequence(integer(3), typed(OID.data, octets(content)), macData);
}

function aesScheme(iterations: number): Buffer {
  const parameters = sequence(octets(randomBytes(16)), integer(iterations), sequence(oid(OID.hmacSha256), NULL));
  const encryption = sequence(oid(OID.aes256), octets(randomBytes(16)));
  return sequence(oid(OID.pbes2), sequence(sequence(oid(OID.pbkdf2), parameters), encryption));
}

function tripleDesScheme(iterations: number): Buffer {
  return sequence(oid(OID.sha1And3Des), sequence(octets(randomBytes(8)), integer(iterations)));
}

function safe(bagType: string, value: Buffer, attributes: Buffer[]): Buffer {
  return typed(OID.data, octets(sequence(typed(bagType, value, element(TAG.set, ...attributes)))));
}

function typed(type: string, value: Buffer, ...rest: Buffer[]): Buffer {
  return sequence(oid(type), element(TAG.context, value), ...rest);
}

function attribute(type: string, value: Buffer): Buffer {
  return sequence(oid(type), element(TAG.set, value));
}
