// The routes that a customer's app calls.
import { MAX_COMPUTER_NAME_LENGTH } from '@keyseal/licensing/issuing';
import * as v from 'valibot';
import { addRoute } from '../http/route.js';
import type { Service } from '../service.js';
import { COMPUTER_ID, LICENSE_ANSWER, MAIL_BYTES, PRODUCT_KEY, REFUSAL_DETAILS } from './portal-shapes.js';

export function addAppRoutes(service: Service): void {
  const { selfService } = service.desk;

  addRoute(service, {
    method: 'POST',
    path: '/v1/activations',
    summary: 'Gives a license for a product key and an activation request',
    description: 'The same computer gets its own seat back, and a retry the same license.',
    bodyLimit: MAIL_BYTES,
    body: v.object({
      productKey: PRODUCT_KEY,
      request: v.string(),
      name: v.optional(
        v.pipe(
          v.string(),
          v.transform((name) => name.slice(0, MAX_COMPUTER_NAME_LENGTH)),
        ),
      ),
      move: v.optional(v.pipe(COMPUTER_ID, v.description('The computer whose seat this one takes, if none is free.'))),
    }),
    answer: LICENSE_ANSWER,
    refusals: {
      400: ['not-a-request', 'bad-request'],
      404: ['unknown-key'],
      409: ['no-seats', 'too-many-moves', 'order-ended', 'wrong-product', 'seat-revoked'],
    },
    refusalDetails: REFUSAL_DETAILS,
    handle: ({ body }) => selfService.activate(body, service.rules),
  });

  addRoute(service, {
    method: 'POST',
    path: '/v1/deactivations',
    summary: 'Frees a seat on the receipt of its device',
    description: 'A receipt that was used before, or that is older than the latest activation, changes nothing.',
    bodyLimit: MAIL_BYTES,
    body: v.object({ receipt: v.string() }),
    answer: v.object({
      seatInUse: v.optional(
        v.pipe(v.boolean(), v.description('The computer has been activated since, and keeps that seat.')),
      ),
    }),
    refusals: {
      400: ['not-a-receipt', 'bad-receipt'],
      403: ['receipt-unproven'],
      404: ['unknown-license'],
      409: ['seat-revoked'],
    },
    handle: ({ body }) => selfService.deactivate(body.receipt),
  });

  addRoute(service, {
    method: 'POST',
    path: '/v1/refreshes',
    summary: "Gives a seat's newest license, a withdrawal, or nothing new",
    description: 'Each member of the answer is a signed document. With none, there is nothing new.',
    bodyLimit: 4096,
    body: v.object({
      product: v.string(),
      licenseId: v.string(),
      nonce: v.optional(v.pipe(v.string(), v.regex(/^[\w-]{16,64}$/), v.description('Asks for a signed time.'))),
      signature: v.pipe(v.string(), v.description('By the device key that the license names.')),
    }),
    answer: v.partial(v.object({ license: v.string(), withdrawal: v.string(), time: v.string() })),
    refusals: { 403: ['bad-proof'], 404: ['unknown-license'] },
    handle: ({ body }) => selfService.refresh(body),
  });
}
