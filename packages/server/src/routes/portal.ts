// The routes that the portal's page calls. The key is always in the body, which no proxy logs.
import { KeysealError } from '@keyseal/core';
import { checkMailAddress } from '@keyseal/licensing';
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { addRoute } from '../http/route.js';
import type { Service } from '../service.js';
import { COMPUTER_BODY, LICENSE_ANSWER, LOST_KEY_BODY, MAIL_BYTES, NAME_BODY, ORDER_BODY } from './portal-shapes.js';
import { ORDER_VIEW, REFUSAL_DETAILS } from './portal-shapes.js';

/** Long enough to record the mail first, as a rule. The answer waits for this time and not for that. */
const LOST_KEY_MS = 300;

export function addPortalRoutes(service: Service): void {
  const { rules, desk } = service;
  const { portal } = desk.selfService;
  const common = { method: 'POST', bodyLimit: MAIL_BYTES, refusalDetails: REFUSAL_DETAILS } as const;
  const unknown = { 404: ['unknown-key', 'unknown-computer'] };

  addRoute(service, {
    ...common,
    path: '/v1/portal/order',
    summary: "Describes a product key's order and its computers",
    body: ORDER_BODY,
    answer: ORDER_VIEW,
    refusals: { 404: ['unknown-key'] },
    handle: ({ body }) => portal.describe(body, rules),
  });

  addRoute(service, {
    ...common,
    path: '/v1/portal/names',
    summary: 'Names a computer',
    body: NAME_BODY,
    answer: ORDER_VIEW,
    refusals: unknown,
    handle: ({ body }) => portal.name(body).then(() => portal.describe(body, rules)),
  });

  addRoute(service, {
    ...common,
    path: '/v1/portal/releases',
    summary: "Frees a computer's seat without a receipt, which counts as a move",
    body: COMPUTER_BODY,
    answer: ORDER_VIEW,
    refusals: { ...unknown, 409: ['too-many-moves', 'order-ended', 'seat-revoked'] },
    handle: ({ body }) => portal.release(body, rules).then(() => portal.describe(body, rules)),
  });

  addRoute(service, {
    ...common,
    path: '/v1/portal/licenses',
    summary: "Gives a computer's newest license",
    body: COMPUTER_BODY,
    answer: LICENSE_ANSWER,
    refusals: { ...unknown, 409: ['order-ended'] },
    handle: ({ body }) => portal.license(body),
  });

  addRoute(service, {
    method: 'POST',
    path: '/v1/portal/lost-keys',
    summary: 'Mails the keys of an address to that address',
    description: 'The answer is the same, and takes as long, whether or not the address is a customer.',
    limit: 'mail',
    bodyLimit: 4096,
    body: LOST_KEY_BODY,
    answer: v.object({}),
    refusals: { 400: ['bad-email'], 503: ['no-mail'] },
    async handle({ body }) {
      const email = checkMailAddress(body.email);
      if (!(await desk.mail.server())) {
        throw new KeysealError('no-mail', 'This server cannot send mail. Ask the vendor for your key.');
      }
      await desk.selfService.checkLedger();
      const answered = sleep(LOST_KEY_MS, {});
      service.background.once('lost keys', () => desk.mail.queueLostKeys({ email }));
      return answered;
    },
  });
}
