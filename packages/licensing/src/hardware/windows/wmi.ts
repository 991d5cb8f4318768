import { messageOf } from '@keyseal/core';
import type { WindowsSystem } from './system.js';

/** Names and conditions are constants of this package: they go into scripts as they are. */
export interface WmiQuery {
  className: string;
  properties: readonly string[];
  /** With single quotes only. */
  where?: string;
  /** Every computer has such a row, so an answer with none is a fault. */
  neverEmpty?: boolean;
}

/** The values of a query's properties, in order; `undefined` stands for null. */
export type WmiRow = Array<string | undefined>;

/** One way to reach WMI. It gives a promise for each query, since one class can fail while the others answer. */
export interface WmiRoute {
  name: string;
  ask(system: WindowsSystem, queries: readonly WmiQuery[]): Array<Promise<WmiRow[]>>;
}

export interface WmiAnswer {
  /** With the route that gave them. Absent when every route failed. */
  found?: { rows: WmiRow[]; route: string };
  failures: string[];
}

/** Takes the routes in turn, and asks each only what the ones before it left unanswered. */
export async function askWmi(
  system: WindowsSystem,
  routes: readonly WmiRoute[],
  queries: readonly WmiQuery[],
): Promise<Map<WmiQuery, WmiAnswer>> {
  const answers = new Map(queries.map((query): [WmiQuery, WmiAnswer] => [query, { failures: [] }]));
  for (const route of routes) {
    const open = [...answers].filter(([, answer]) => !answer.found);
    if (open.length === 0) break;
    const replies = route.ask(
      system,
      open.map(([query]) => query),
    );
    const recorded = open.map(async ([query, answer], index) => {
      try {
        const rows = await replies[index];
        if (!rows || (query.neverEmpty && rows.length === 0))
          throw new Error(`${route.name} found no ${query.className}`);
        answer.found = { rows, route: route.name };
      } catch (error) {
        answer.failures.push(messageOf(error));
      }
    });
    await Promise.all(recorded);
  }
  return answers;
}
