import { createPublicKey, randomBytes, sign } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { DAY_MS } from '../dates.js';
import { COMMON_NAME } from '../keys/certificate.js';
import { TAG } from '../keys/der.js';
import { keyAlgorithm } from '../keys/describe.js';
import { element, integer, NULL, octets, oid, sequence } from './der-write.js';

const SHA256_WITH_RSA = '1.2.840.113549.1.1.11';
const ECDSA_WITH_SHA256 = '1.2.840.10045.4.3.2';
const KEY_USAGE = '2.5.29.15';
const BASIC_CONSTRAINTS = '2.5.29.19';
const VALID_DAYS = 30 * 365;

/** An X.509 certificate (DER) that carries the key's public half under `name`. */
export function selfSignedCertificate(privateKey: KeyObject, name: string): Buffer {
  const rsa = keyAlgorithm(privateKey) === 'rsa';
  const algorithm = rsa ? sequence(oid(SHA256_WITH_RSA), NULL) : sequence(oid(ECDSA_WITH_SHA256));
  const subject = sequence(element(TAG.set, sequence(oid(COMMON_NAME), element(TAG.utf8, Buffer.from(name)))));
  // Digital signature; for RSA also key encipherment, which protected configuration needs.
  const usage = element(TAG.bits, Buffer.from(rsa ? [5, 0xa0] : [7, 0x80]));
  const extensions = [sequence(oid(BASIC_CONSTRAINTS), octets(sequence())), sequence(oid(KEY_USAGE), octets(usage))];
  const body = sequence(
    element(TAG.context, integer(2)),
    // The fixed first byte keeps the serial number positive and minimal.
    element(TAG.integer, Buffer.of(0x40), randomBytes(15)),
    algorithm,
    subject,
    sequence(daysFromNow(-1), daysFromNow(VALID_DAYS)),
    subject,
    createPublicKey(privateKey).export({ type: 'spki', format: 'der' }),
    element(TAG.context + 3, sequence(...extensions)),
  );
  return sequence(body, algorithm, element(TAG.bits, Buffer.of(0), sign('sha256', body, privateKey)));
}

/** RFC 5280 wants two-digit years until 2049. */
function daysFromNow(days: number): Buffer {
  const text = new Date(Date.now() + days * DAY_MS).toISOString().replace(/[-:T]|\.\d+/g, '');
  return text < '2050'
    ? element(TAG.utcTime, Buffer.from(text.slice(2)))
    : element(TAG.generalizedTime, Buffer.from(text));
}
