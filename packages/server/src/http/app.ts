import { KeysealError, messageOf } from '@keyseal/core';
import fastify, { LogController } from 'fastify';
import type { FastifyInstance, FastifyServerOptions } from 'fastify';
import { addLimits, DEFAULT_RATE_LIMIT, warnOfUntrustedProxy } from './limits.js';
import { logRequests } from './log.js';
import { addOpenApi } from './openapi.js';
import { answerBrokenRequest, answerFailure, NOT_FOUND, refuse } from './refusals.js';

export interface HttpOptions {
  /** The addresses or ranges of the proxies whose `X-Forwarded-For` counts, or `loopback`. Default: none. */
  trustedProxies?: readonly string[];
  /** Requests a minute from one address; 0 is no limit. Default: 1,200. */
  rateLimit?: number;
  /** Gets one line of JSON at a time. Default: standard error. */
  log?: { write(line: string): unknown };
}

const BODY_LIMIT = 64 * 1024;
const RECEIVE_MS = 15_000;
const LONGEST_PARAMETER = 2400;

/** A page that needs more sets its own `content-security-policy`. */
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
};

// The routes' JSON schemas only describe them. Valibot does the checking.
const NO_COMPILERS = {
  buildValidator: () => () => () => true,
  buildSerializer: () => () => (answer: unknown) => JSON.stringify(answer),
} as unknown as NonNullable<FastifyServerOptions['schemaController']>['compilersFactory'];

/** Fastify with the limits, headers, log and refusals that all routes share. */
export async function createApp(options: HttpOptions): Promise<FastifyInstance> {
  const { trustedProxies = [], rateLimit = DEFAULT_RATE_LIMIT } = options;
  const app = newFastify(options);
  // Every body is JSON whatever its Content-Type says, which spares a shop's script the commonest slip.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, bytes, done) => done(null, bytes));
  app.setErrorHandler(answerFailure);
  app.setNotFoundHandler((_request, reply) => refuse(reply, NOT_FOUND));
  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(HEADERS);
    done();
  });
  logRequests(app);
  if (trustedProxies.length === 0) warnOfUntrustedProxy(app);
  await addLimits(app, rateLimit);
  await addOpenApi(app);
  return app;
}

function newFastify({ trustedProxies = [], log = process.stderr }: HttpOptions): FastifyInstance {
  try {
    return fastify({
      logger: {
        stream: log,
        base: undefined,
        timestamp: () => `,"time":"${new Date().toISOString()}"`,
        formatters: { level: (level) => ({ level }) },
      },
      logController: new LogController({ disableRequestLogging: true }),
      trustProxy: trustedProxies.length > 0 && [...trustedProxies],
      bodyLimit: BODY_LIMIT,
      requestTimeout: RECEIVE_MS,
      http: { headersTimeout: RECEIVE_MS, connectionsCheckingInterval: 1000 },
      routerOptions: { maxParamLength: LONGEST_PARAMETER, ignoreDuplicateSlashes: true, ignoreTrailingSlash: true },
      return503OnClosing: false,
      schemaController: { compilersFactory: NO_COMPILERS },
      clientErrorHandler: answerBrokenRequest,
      frameworkErrors: (error, request, reply) => void answerFailure(error, request, reply.headers(HEADERS)),
    });
  } catch (cause) {
    if (!/invalid (IP address|range)/.test(messageOf(cause))) throw cause;
    const advice = 'Give an address, a range such as 10.0.0.0/8, or "loopback".';
    throw new KeysealError('bad-proxy', `Cannot trust that proxy (${messageOf(cause)}). ${advice}`, { cause });
  }
}
