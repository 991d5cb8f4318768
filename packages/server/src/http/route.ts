import { KeysealError } from '@keyseal/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { IncomingHttpHeaders } from 'node:http';
import * as v from 'valibot';
import type { Service } from '../service.js';
import { describeRoute } from './openapi.js';
import { refusalOf, refuse } from './refusals.js';
import type { Refusals } from './refusals.js';

/** The bytes as they came, for a route that checks a signature over them. */
export const RAW_BODY = v.instance(Buffer);

export interface Call<Body> {
  body: Body;
  params: Readonly<Record<string, string>>;
  headers: IncomingHttpHeaders;
}

export interface Route<Body = unknown, Answer = unknown> {
  method: 'GET' | 'POST' | 'PUT';
  /** As in `/v1/orders/:name`. */
  path: string;
  summary: string;
  description?: string;
  body?: v.GenericSchema<unknown, Body>;
  /** In bytes. Default: 64 KB. */
  bodyLimit?: number;
  answer: v.GenericSchema<unknown, Answer>;
  /** The `KeysealError` codes that go out with their messages. Any other is logged, and answered with 503. */
  refusals?: Refusals;
  /** The members that a refusal may have besides `code` and `message`. */
  refusalDetails?: v.ObjectEntries;
  /** Default: `customers`. Wrong credentials are limited in any case. */
  limit?: 'customers' | 'mail' | 'none';
  /** The header that carries the credential, if the body does not. */
  credentialHeader?: string;
  /** Checks that header before the body is read as JSON. */
  authorize?(headers: IncomingHttpHeaders): Promise<unknown>;
  handle(call: Call<Body>): Promise<NoInfer<Answer>>;
}

export const ANSWER_MS = 20_000;

const WRONG_CREDENTIALS = new Set(['unknown-key', 'bad-token', 'bad-signature', 'bad-proof', 'receipt-unproven']);

/** Adds a route, with its limit, its checks and its entry in the OpenAPI file. */
export function addRoute<Body, Answer>({ app, background }: Service, route: Route<Body, Answer>): void {
  const { method, path, bodyLimit, limit = 'customers' } = route;
  const refusals = { ...route.refusals, 400: ['bad-input', ...(route.refusals?.[400] ?? [])] };

  async function onRequest(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const tooMany = limit !== 'none' && (await app.limits[limit](request, reply));
    return tooMany ? refuse(reply, tooMany) : undefined;
  }

  async function answer({ headers, params, body: bytes = Buffer.alloc(0) }: FastifyRequest): Promise<Answer> {
    await route.authorize?.(headers);
    const body = route.body && readBody(route.body, bytes as Buffer);
    return route.handle({ body, headers, params } as Call<Body>);
  }

  async function handler(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    try {
      return await background.finish(inTime(answer(request)));
    } catch (error) {
      const refusal = refusalOf(error, refusals);
      if (!refusal) throw error;
      const tooMany = WRONG_CREDENTIALS.has(refusal.code) && (await app.limits.wrong(request, reply));
      return refuse(reply, tooMany || refusal);
    }
  }

  const schema = describeRoute(route, (route.body as unknown) === RAW_BODY);
  app.route({ method, url: path, bodyLimit, schema, onRequest, handler });
}

/** The work itself goes on, and a retry finds what it has done. */
function inTime<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const late = (): void => reject(new KeysealError('too-slow', 'The answer took too long. Check the database.'));
    const timer = setTimeout(late, ANSWER_MS);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

function readBody<Body>(schema: v.GenericSchema<unknown, Body>, bytes: Buffer): Body {
  if ((schema as unknown) === RAW_BODY) return bytes as Body;
  const result = v.safeParse(schema, parseJson(bytes), { abortEarly: true, message: expectation });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const place = v.getDotPath(issue)?.slice(0, 60) ?? 'The body';
  throw new KeysealError('bad-input', `${place} ${issue.message}. See /openapi.json.`);
}

function parseJson(bytes: Buffer): unknown {
  try {
    // Windows PowerShell's files start with a byte order mark, which the decoder drops.
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw new KeysealError('bad-input', 'The body is not JSON in UTF-8. See /openapi.json for what this route takes.');
  }
}

/** Valibot's own messages quote the value, which may be a credential. */
function expectation({ type, expected, input, requirement }: v.BaseIssue<unknown>): string {
  if (input === undefined) return 'is missing';
  if (expected === 'never') return 'is not a member that this route takes';
  if (type === 'max_length') return `is longer than ${String(requirement)} characters`;
  if (type === 'integer') return 'must be a whole number';
  return type === 'regex' || !expected ? 'has the wrong form' : `must be ${expected}`;
}
