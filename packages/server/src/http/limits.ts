import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Refusal } from './refusals.js';

/** Counts a request against its address, and gives the refusal if that is one too many. */
export type Limit = (request: FastifyRequest, reply: FastifyReply) => Promise<Refusal | undefined>;

export interface Limits {
  /** What customers send. */
  customers: Limit;
  /** Wrong credentials. Only those are refused for it, so one broken client cannot lock out its office. */
  wrong: Limit;
  /** What sends mail. */
  mail: Limit;
}

declare module 'fastify' {
  interface FastifyInstance {
    limits: Limits;
  }
}

export const DEFAULT_RATE_LIMIT = 1200;
const MINUTE_MS = 60_000;
const REMEMBERED_ADDRESSES = 20_000;
/** One subscriber commonly gets a /56, and could otherwise pass for 256 networks. */
const IPV6_PREFIX = 56;

/** The other limits follow from `perMinute`, so that one flag makes room for a larger site. */
export async function addLimits(app: FastifyInstance, perMinute: number): Promise<void> {
  await app.register(rateLimit, { global: false, ipv6Subnet: IPV6_PREFIX });
  const limit = (max: number, timeWindow: number): Limit => {
    if (perMinute === 0) return async () => undefined;
    const count = app.createRateLimit({ max, timeWindow, cache: REMEMBERED_ADDRESSES } as { max: number });
    return async (request, reply) => {
      const counted = await count(request);
      if (counted.isAllowed || !counted.isExceeded) return undefined;
      reply.header('retry-after', counted.ttlInSeconds);
      const message = `Too many requests came from this address. Try again in ${counted.ttlInSeconds} seconds.`;
      return { status: 429, code: 'too-many-requests', message };
    };
  };
  app.decorate('limits', {
    customers: limit(perMinute, MINUTE_MS),
    wrong: limit(Math.ceil(perMinute / 20), MINUTE_MS),
    mail: limit(Math.ceil(perMinute / 40), 10 * MINUTE_MS),
  });
}

/** Behind a proxy that is not trusted, all customers share one address and so one limit. */
export function warnOfUntrustedProxy(app: FastifyInstance): void {
  let warned = false;
  app.addHook('onRequest', ({ headers }, _reply, done) => {
    if (!warned && headers['x-forwarded-for'] !== undefined) {
      warned = true;
      app.log.warn('X-Forwarded-For is ignored. If a proxy of yours sent it, name that proxy with --trust-proxy.');
    }
    done();
  });
}
