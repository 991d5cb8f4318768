// With an API key, the provider is asked for what its events leave out. The answer is stored like an event.
import { KeysealError, messageOf } from '@keyseal/core';
import { randomUUID } from 'node:crypto';
import { factsOf, isTest, providerOf } from './facts.js';
import type { Account, PaymentEvent, Reading, SaleFact } from './facts.js';
import { Json } from './providers/json.js';
import { readCustomer } from './providers/paddle.js';
import { stripeItems } from './providers/stripe.js';
import { basketOf } from './sale/wanted.js';
import type { PaymentWorkOptions, ProviderApi } from './types.js';

const PATIENCE_MS = 5000;
const TEST_KEY = /_(test|sdbx)_/;

export interface Question {
  api: ProviderApi;
  path: string;
  read(answer: Json): Reading;
}

interface Known {
  account: Account;
  sale: string;
  facts: readonly SaleFact[];
  parts: readonly string[];
  hasBuyer: boolean;
}

/** What to ask about a paid sale, if anything is missing and there is a key for its mode. */
export function questionOf(known: Known, apis: PaymentWorkOptions['apis'] = {}): Question | undefined {
  const { account, sale, facts, parts, hasBuyer } = known;
  const provider = providerOf(account);
  const api = apis[provider];
  const [paid] = factsOf(facts, 'paid');
  if (!api || !paid || TEST_KEY.test(api.key) !== isTest(account)) return undefined;
  if (provider === 'paddle') {
    const customer = parts.find((id) => id.startsWith('ctm_'));
    if (hasBuyer || !customer) return undefined;
    const read = (body: Json): Reading => {
      const reading = readCustomer(body.at('data'));
      if (!reading.buyer?.email) throw new Error('its answer has no usable address');
      return reading;
    };
    return { api, path: `customers/${encodeURIComponent(customer)}`, read };
  }
  if (paid.recurring || basketOf(facts).length > 0) return undefined;
  return {
    api,
    // A session holds at most 100 lines.
    path: `v1/checkout/sessions/${encodeURIComponent(sale)}/line_items?limit=100`,
    read(list) {
      const items = stripeItems(list);
      if (items.length === 0) throw new Error('its answer lists no price');
      return { subject: sale, facts: [{ kind: 'basket', at: paid.at, items }] };
    },
  };
}

/** Throws `lookup-failed`. */
export async function ask(account: Account, { api, path, read }: Question): Promise<PaymentEvent> {
  try {
    const response = await fetch(`${api.url.replace(/\/$/, '')}/${path}`, {
      headers: { authorization: `Bearer ${api.key}` },
      redirect: 'error',
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const text = await response.text();
    // Neither the body nor the parser's complaint is repeated: a refusal quotes the key.
    if (!response.ok) throw new Error(`it answered ${response.status}`);
    const reading = read(Json.parse(text));
    return { ...reading, account, id: `lookup_${randomUUID()}`, type: 'lookup', at: Date.now() };
  } catch (cause) {
    const missing = providerOf(account) === 'stripe' ? 'what was bought' : "the buyer's address";
    const why = messageOf(cause).replaceAll(api.key, '[key]');
    throw new KeysealError(
      'lookup-failed',
      `The provider's API did not tell ${missing} (${why}). It is asked again; check the API key and its rights.`,
    );
  }
}
