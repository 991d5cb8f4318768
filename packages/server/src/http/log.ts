import { isKeysealError, messageOf } from '@keyseal/core';
import type { FastifyInstance } from 'fastify';

declare module 'fastify' {
  interface FastifyReply {
    /** The `code` of the refusal that was sent. */
    refusal?: string;
  }
}

const LONGEST_CAUSE = 1000;

/** Mail addresses, product keys in groups, and the long runs that tokens, requests and licenses are. */
const PRIVATE = /[^\s"'<>(:/]+@[^\s"'<>):/]+|\b(?:[a-z\d]{5}[- ]){4}[a-z\d]{5}\b|[\w+=]{24,}/gi;

/** What a log may hold of an error. Its message can quote what a customer sent, and a driver's fields hold whole rows. */
export function failureOf(error: unknown): { code?: string; cause: string; at?: string[] } {
  const cause = messageOf(error).slice(0, LONGEST_CAUSE).replace(PRIVATE, '[hidden]');
  if (isKeysealError(error)) return { code: error.code, cause };
  const stack = error instanceof Error ? (error.stack ?? '').split('\n') : [];
  return { cause, at: stack.filter((line) => line.startsWith('    at ')).map((line) => line.slice(7)) };
}

/** One line for each request. It names the route's pattern and not the URL, in which a caller can put anything. */
export function logRequests(app: FastifyInstance): void {
  app.decorateReply('refusal');
  app.addHook('onResponse', ({ method, routeOptions, log }, { statusCode, elapsedTime, refusal }, done) => {
    const line = { method, route: routeOptions.url, status: statusCode, code: refusal, ms: Math.round(elapsedTime) };
    if (statusCode !== 200 || line.route !== '/healthz') log.info(line, 'request');
    done();
  });
}
