import { isKeysealError } from '@keyseal/core';
import type { PaymentProvider } from '@keyseal/desk';
import * as v from 'valibot';
import { addRoute, RAW_BODY } from '../http/route.js';
import type { Service } from '../service.js';
import { settingsOf, variableOf } from './settings.js';
import type { ProviderSettings } from './settings.js';

const NAMES = { stripe: 'Stripe', paddle: 'Paddle' };
const MAX_EVENT_BYTES = 1024 * 1024;
// How soon another instance's leftovers, and an offer set elsewhere, are noticed.
const POLL_MS = 1000;
const QUIET_MS = 10 * 60_000;

/** The payment providers' routes, and the job that works through their stored events. */
export function addWebhooks(service: Service): void {
  const { desk, env, background, log } = service;
  const stripe = settingsOf('stripe', env);
  const paddle = settingsOf('paddle', env);
  addWebhook(service, 'stripe', stripe);
  addWebhook(service, 'paddle', paddle);
  background.add('payments', {
    everyMs: POLL_MS,
    async run(signal) {
      const apis = { stripe: stripe.api, paddle: paddle.api };
      const { worked, waiting } = await desk.payments.work({ apis, signal });
      if (worked > 0) desk.mail.wake();
      if (waiting.length > 0) log.warn({ codes: waiting }, 'A payment needs attention. See keyseal payment list.');
    },
  });
}

function addWebhook(service: Service, provider: PaymentProvider, { secrets, sandboxSecrets }: ProviderSettings): void {
  const header = `${NAMES[provider]}-Signature`;
  const hasSecret = secrets.length + sandboxSecrets.length > 0;
  const quietUntil = new Map<string, number>();
  // Every sale may be failing. But anybody can cause this line, so each cause is logged only now and then.
  function warnOfRefusal(message: string): void {
    const cause = hasSecret ? message : `It cannot be checked, because ${variableOf(provider, 'SECRET')} is not set.`;
    if (performance.now() < (quietUntil.get(cause) ?? 0)) return;
    quietUntil.set(cause, performance.now() + QUIET_MS);
    service.log.warn(`An event for ${NAMES[provider]}'s webhook was refused. ${cause}`);
  }
  addRoute(service, {
    method: 'POST',
    path: `/v1/webhooks/${provider}`,
    summary: `Take a signed event from ${NAMES[provider]}`,
    description: 'It answers once the event is stored. The order and its mail follow.',
    body: RAW_BODY,
    bodyLimit: MAX_EVENT_BYTES,
    limit: 'none',
    credentialHeader: header,
    answer: v.object({ outcome: v.picklist(['stored', 'duplicate', 'ignored']) }),
    refusals: { 400: ['bad-signature', 'bad-event'] },
    async handle({ body, headers }) {
      const signature = headers[header.toLowerCase()]?.toString();
      try {
        const received = await service.desk.payments.receive({ provider, body, signature, secrets, sandboxSecrets });
        service.background.wake('payments');
        return received;
      } catch (error) {
        if (isKeysealError(error, 'bad-signature')) warnOfRefusal(error.message);
        throw error;
      }
    },
  });
}
