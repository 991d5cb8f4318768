import swagger from '@fastify/swagger';
import { toJsonSchema } from '@valibot/to-json-schema';
import type { FastifyInstance, FastifySchema } from 'fastify';
import * as v from 'valibot';
import { COMMON_REFUSALS } from './refusals.js';
import type { Route } from './route.js';

const HEADER_CREDENTIALS = {
  Authorization: { type: 'http', scheme: 'bearer', description: "A vendor's API token." },
  'Stripe-Signature': { type: 'apiKey', in: 'header', name: 'Stripe-Signature' },
  'Paddle-Signature': { type: 'apiKey', in: 'header', name: 'Paddle-Signature' },
} as const;

/** Call it before any route is added. */
export async function addOpenApi(app: FastifyInstance): Promise<void> {
  const description = 'Hands out offline licenses for product keys. A refusal has a stable `code` and a `message`.';
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Keyseal server', version: '1', description },
      components: { securitySchemes: HEADER_CREDENTIALS },
    },
  });
}

export function describeRoute<Body, Answer>(route: Route<Body, Answer>, raw: boolean): FastifySchema {
  const { summary, description, body, answer, credentialHeader, refusals = {}, refusalDetails } = route;
  const statuses = new Set([...Object.keys(COMMON_REFUSALS), ...Object.keys(refusals)].map(Number));
  const refused = [...statuses].map((status) => {
    const codes = [...(COMMON_REFUSALS[status] ?? []), ...(refusals[status] ?? [])];
    const shape = v.object({ code: v.picklist(codes), message: v.string(), ...(status === 409 && refusalDetails) });
    return [status, { ...jsonSchema(shape), description: codes.join(', ') }];
  });
  return {
    summary,
    description,
    security: credentialHeader ? [{ [credentialHeader]: [] }] : [],
    ...(body && { body: raw ? { type: 'object', additionalProperties: true } : jsonSchema(body) }),
    response: { 200: { description: 'Done.', ...jsonSchema(answer) }, ...Object.fromEntries(refused) },
  };
}

function jsonSchema(schema: v.GenericSchema): object {
  const { $schema, ...converted } = toJsonSchema(schema, { typeMode: 'input', errorMode: 'ignore' });
  return converted;
}
