import * as v from 'valibot';
import { addRoute } from '../http/route.js';
import type { Service } from '../service.js';

const STATE = v.picklist(['active', 'ended', 'refunded']);
const COUNT = v.pipe(v.number(), v.integer(), v.minValue(0));
const FIELDS = v.record(v.string(), v.union([v.string(), v.number(), v.boolean(), v.array(v.string())]));

// Strict, because a misspelt "expires" would sell a license that never ends.
const ORDER = v.strictObject({
  product: v.pipe(v.string(), v.description("The product's appName.")),
  seats: v.optional(v.pipe(COUNT, v.description('Default for a new order: 1.'))),
  edition: v.optional(v.string()),
  fields: v.optional(FIELDS),
  customer: v.optional(v.string()),
  email: v.optional(v.string()),
  expires: v.optional(v.pipe(v.nullable(v.string()), v.description('The last day, as YYYY-MM-DD; null never ends.'))),
  days: v.optional(v.pipe(COUNT, v.description('Instead of expires: a length from the first activation.'))),
  graceDays: v.optional(COUNT),
  state: v.optional(STATE),
  mailKey: v.optional(v.pipe(v.boolean(), v.description('Mails the key, once for each key and address.'))),
});

const SAVED_ORDER = v.object({
  order: v.string(),
  product: v.string(),
  productKey: v.string(),
  state: STATE,
  seats: v.nullable(v.number()),
  used: v.number(),
  edition: v.optional(v.string()),
  fields: v.record(v.string(), v.unknown()),
  customer: v.string(),
  email: v.string(),
  expires: v.pipe(v.nullable(v.string()), v.description('null if it never ends, or if its length has not begun.')),
  length: v.optional(v.record(v.picklist(['days', 'months', 'years']), v.number())),
});

const FAULTS_OF_AN_ORDER = [
  ...['unknown-product', 'unknown-edition', 'unknown-field', 'bad-field-value'],
  ...['bad-order', 'bad-terms', 'bad-date', 'bad-length', 'bad-email'],
];

export function addOrderRoute(service: Service): void {
  const { desk } = service;
  addRoute(service, {
    method: 'PUT',
    path: '/v1/orders/:name',
    summary: 'Creates or changes an order, and gives its product key',
    description: 'What is left out stays as it is. A retry changes nothing and gives the same key.',
    limit: 'none',
    credentialHeader: 'Authorization',
    authorize: ({ authorization = '' }) => desk.tokens.check(/^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? ''),
    body: ORDER,
    answer: SAVED_ORDER,
    refusals: { 400: FAULTS_OF_AN_ORDER, 401: ['bad-token'] },
    handle: async ({ params, body }) => v.parse(SAVED_ORDER, await desk.selfService.putOrder(params.name ?? '', body)),
  });
}
