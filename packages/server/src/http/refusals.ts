import { isKeysealError } from '@keyseal/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Socket } from 'node:net';
import { failureOf } from './log.js';

export interface Refusal {
  status: number;
  code: string;
  message: string;
  /** More members of the answer. */
  details?: object;
}

/** The codes that a route may answer with, by status. */
export type Refusals = Readonly<Record<number, readonly string[]>>;

/** Any route may give these. */
export const COMMON_REFUSALS: Refusals = {
  400: ['bad-input'],
  413: ['too-large'],
  429: ['too-many-requests'],
  500: ['server-error'],
  503: ['unavailable'],
};

export const NOT_FOUND: Refusal = {
  status: 404,
  code: 'not-found',
  message: 'There is no such route. /openapi.json lists the routes and their methods.',
};

export const UNAVAILABLE: Refusal = {
  status: 503,
  code: 'unavailable',
  message: 'The license server cannot do this at the moment. Try again in a few minutes.',
};

const SERVER_ERROR: Refusal = {
  status: 500,
  code: 'server-error',
  message: 'The license server failed. Try again, and tell the vendor if it goes on.',
};

const RETRY_SECONDS = 30;

/** Only a code that the route names goes out with its message: the desk's other messages are for the vendor's eyes. */
export function refusalOf(error: unknown, refusals: Refusals): Refusal | undefined {
  if (!isKeysealError(error)) return undefined;
  const { code, message, details } = error as typeof error & { details?: object };
  const status = Object.keys(refusals).find((each) => refusals[Number(each)]?.includes(code));
  return status ? { status: Number(status), code, message, details } : undefined;
}

export function refuse(reply: FastifyReply, { status, code, message, details }: Refusal): FastifyReply {
  reply.refusal = code;
  if (status === 503) reply.header('retry-after', RETRY_SECONDS);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  return reply.code(status).send({ code, message, ...details });
}

/** For what Fastify refuses by itself, and for failures. */
export function answerFailure(error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { statusCode = 500 } = Object(error) as { statusCode?: number };
  if (statusCode === 413) {
    const message = `The body is larger than ${request.routeOptions.bodyLimit / 1024} KB. Send only what the route takes.`;
    return refuse(reply, { status: 413, code: 'too-large', message });
  }
  if (statusCode < 500) {
    const message = 'The request is malformed. Check its URL, and its Content-Type and Content-Length.';
    return refuse(reply, { status: 400, code: 'bad-input', message });
  }
  request.log.error(failureOf(error), 'request failed');
  // The desk's own failures are ones that pass, or that the vendor mends: the ledger is away, a product has no key.
  return refuse(reply, isKeysealError(error) ? UNAVAILABLE : SERVER_ERROR);
}

/** For what never became a request: it is not HTTP, its headers are too large, or it took too long to arrive. */
export function answerBrokenRequest({ code }: { code?: string }, socket: Socket): void {
  const [status, refusal] =
    code === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? ['408 Request Timeout', { code: 'too-slow', message: 'The request took too long to arrive. Try again.' }]
      : ['400 Bad Request', { code: 'bad-input', message: 'This is not plain HTTP, or its headers are too large.' }];
  const body = JSON.stringify(refusal);
  const headers = `content-type: application/json\r\ncontent-length: ${body.length}\r\nconnection: close`;
  if (socket.writable) socket.write(`HTTP/1.1 ${status}\r\n${headers}\r\n\r\n${body}`);
  socket.destroy();
}
