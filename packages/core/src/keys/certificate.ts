import { isUtf8 } from 'node:buffer';
import { child, children, oidOf, readDer, TAG } from './der.js';
import type { Der } from './der.js';

export const COMMON_NAME = '2.5.4.3';

export interface CertificateFields {
  issuer: Der;
  subject: Der;
  spki: Buffer;
}

/** A certificate only carries a key, so its dates, extensions and signature are not looked at, however odd. */
export function certificateFields(der: Buffer): CertificateFields {
  const fields = children(child(readDer(der), 0));
  const [, , issuer, , subject, spki] = fields.slice(fields[0]?.tag === TAG.context ? 1 : 0);
  if (!issuer || !subject || !spki) throw new RangeError('The certificate lacks a field');
  return { issuer, subject, spki: spki.bytes };
}

export function commonName(name: Der): string | undefined {
  const attribute = children(name)
    .flatMap(children)
    .findLast((pair) => oidOf(child(pair, 0)) === COMMON_NAME);
  if (!attribute) return undefined;
  const { tag, content } = child(attribute, 1);
  if (tag === TAG.bmp) return Buffer.from(content).swap16().toString('utf16le');
  return content.toString(isUtf8(content) ? 'utf8' : 'latin1');
}

/** Those of `certificates` that are named as the issuer of another. */
export function issuersAmong(certificates: Buffer[]): Set<Buffer> {
  const names = certificates.map((der) => {
    const { issuer, subject } = certificateFields(der);
    return { der, issuer: issuer.bytes.toString('hex'), subject: subject.bytes.toString('hex') };
  });
  const issuers = new Set(names.flatMap(({ issuer, subject }) => (issuer === subject ? [] : [issuer])));
  return new Set(names.flatMap(({ der, subject }) => (issuers.has(subject) ? [der] : [])));
}
