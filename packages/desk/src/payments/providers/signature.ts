import { KeysealError } from '@keyseal/core';
import { createHmac, timingSafeEqual } from 'node:crypto';
import type { PaymentProvider } from '../types.js';

// Stripe's own. Paddle's SDK allows 5 seconds, which a slightly wrong clock would fail; a replay is only a duplicate.
const TOLERANCE_SECONDS = 300;

const SCHEMES = {
  stripe: { header: 'Stripe-Signature', between: ',', time: 't', signature: 'v1', joint: '.' },
  paddle: { header: 'Paddle-Signature', between: ';', time: 'ts', signature: 'h1', joint: ':' },
} as const;

/** Returns the secret that signed these very bytes. Throws `bad-signature`. */
export function checkSignature(
  provider: PaymentProvider,
  { body, signature = '' }: { body: Uint8Array; signature?: string },
  secrets: readonly string[],
  now: number = Date.now(),
): string {
  const scheme = SCHEMES[provider];
  const pairs = signature.split(scheme.between).map((pair) => pair.trim());
  const valuesOf = (name: string): string[] =>
    pairs.filter((pair) => pair.startsWith(`${name}=`)).map((pair) => pair.slice(name.length + 1));
  const [time = ''] = valuesOf(scheme.time);
  const given = valuesOf(scheme.signature).filter((hex) => /^[\da-f]{64}$/i.test(hex));
  if (!/^\d{1,12}$/.test(time) || given.length === 0) {
    refuse(`The ${scheme.header} header is missing or damaged. Check that the proxy passes it on.`);
  }
  const signer = secrets.find((secret) => {
    const expected = createHmac('sha256', secret).update(`${time}${scheme.joint}`).update(body).digest();
    return secret !== '' && given.some((hex) => timingSafeEqual(Buffer.from(hex, 'hex'), expected));
  });
  if (signer === undefined) refuse("The signature does not match. Check that the server has this endpoint's secret.");
  if (Math.abs(now / 1000 - Number(time)) > TOLERANCE_SECONDS) {
    refuse("The signature's time is more than five minutes off. Check the server's clock, and send the event again.");
  }
  return signer;
}

function refuse(message: string): never {
  throw new KeysealError('bad-signature', message);
}
