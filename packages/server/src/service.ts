import type { Desk } from '@keyseal/desk';
import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import type { Background } from './background.js';

/** What every part of the server works with. */
export interface Service {
  readonly app: FastifyInstance;
  readonly desk: Desk;
  /** Give it ids, codes and counts. Give an error as `failureOf(error)`. */
  readonly log: FastifyBaseLogger;
  /** Where secrets come from. */
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly rules: { movesPerYear?: number };
  readonly background: Background;
}
