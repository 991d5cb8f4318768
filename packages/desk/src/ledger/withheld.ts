// A license with an unsealed secret gives that secret away, so the ledger stores such a text without it.
import { KeysealError } from '@keyseal/core';
import type { License } from '@keyseal/licensing';
import { createHash } from 'node:crypto';

const UNSEALED = /(<Secret feature="([^"]+)" sealed="false">)[^<]*/g;

export function withholdSecrets({ secrets = {} }: License, whole: string): { text: string; wholeHash?: string } {
  if (Object.values(secrets).every(({ sealed }) => sealed)) return { text: whole };
  return { text: withContent(whole, () => ''), wholeHash: hashOf(whole) };
}

export function restoreSecrets(text: string, wholeHash: string, secrets: Readonly<Record<string, string>>): string {
  const whole = withContent(text, (feature) => Buffer.from(secrets[feature] ?? '').toString('base64'));
  if (hashOf(whole) === wholeHash) return whole;
  throw new KeysealError(
    'secret-changed',
    'This license held an unsealed secret, which the ledger does not keep and the keyring lacks. Set that secret again, or upgrade the license.',
  );
}

function withContent(text: string, contentOf: (feature: string) => string): string {
  const xml = Buffer.from(text, 'base64').toString();
  const filled = xml.replace(UNSEALED, (_, tag: string, feature: string) => tag + contentOf(feature));
  return Buffer.from(filled).toString('base64');
}

function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('base64');
}
