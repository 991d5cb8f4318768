import { isKeysealError } from '@keyseal/core';
import type { PaymentEvent } from '../facts.js';
import type { PaymentProvider } from '../types.js';
import { Json } from './json.js';
import { PADDLE_READERS } from './paddle.js';
import { STRIPE_READERS } from './stripe.js';

const ENVELOPES = {
  stripe: { id: 'id', type: 'type', at: 'created', data: 'data.object', readers: STRIPE_READERS },
  paddle: { id: 'event_id', type: 'event_type', at: 'occurred_at', data: 'data', readers: PADDLE_READERS },
} as const;

/**
 * Nothing for a type that has no bearing on orders. Throws `bad-event` for what is no event at all.
 * Paddle's events do not say that they come from its sandbox: the caller knows it by the secret.
 */
export function readEvent(provider: PaymentProvider, body: Uint8Array, sandbox = false): PaymentEvent | undefined {
  const { readers, ...paths } = ENVELOPES[provider];
  const event = Json.parse(new TextDecoder().decode(body));
  const id = event.at(paths.id).need('id');
  const type = event.at(paths.type).need('id');
  if (!Object.hasOwn(readers, type)) return undefined;
  const test = provider === 'stripe' ? event.at('livemode').value === false : sandbox || id.startsWith('ntfsim');
  const at = event.at(paths.at).need('moment');
  const envelope = { account: test ? (`${provider}-test` as const) : provider, id, type, at };
  try {
    return { ...envelope, ...readers[type]!(event.at(paths.data), at, event) };
  } catch (error) {
    if (!isKeysealError(error)) throw error;
    return { ...envelope, subject: id, facts: [], fault: error.message };
  }
}
