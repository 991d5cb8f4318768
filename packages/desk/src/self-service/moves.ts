// Counts how often customers have moved each seat without a receipt.
import { DAY_MS } from '@keyseal/core';
import { randomUUID } from 'node:crypto';
import type { CountedOrder } from '../orders/rows.js';
import type { Db, OrderRow } from '../storage/schema.js';
import type { CustomerComputer, MoveRules } from './types.js';

const YEAR_MS = 365 * DAY_MS;
const MOVES_PER_YEAR = 3;

/** The times of the last year's moves, oldest first, by seat. */
export type Moves = ReadonlyMap<string, readonly string[]>;
export type Allowance = Pick<CustomerComputer, 'movesLeft' | 'nextMoveAt'>;

export async function recentMoves(db: Db, order: Pick<OrderRow, 'id'>): Promise<Moves> {
  const since = new Date(Date.now() - YEAR_MS).toISOString();
  const counted = db.selectFrom('seat_moves').where('order_id', '=', order.id).where('counts', '=', 1);
  const moves = new Map<string, string[]>();
  for (const { seat, at } of await counted.where('at', '>', since).select(['seat', 'at']).orderBy('at').execute()) {
    moves.set(seat, [...(moves.get(seat) ?? []), at]);
  }
  return moves;
}

export function allowanceOf(moves: Moves, seat: string, { movesPerYear = MOVES_PER_YEAR }: MoveRules): Allowance {
  const times = moves.get(seat) ?? [];
  const movesLeft = Math.max(0, movesPerYear - times.length);
  const inTheWay = movesLeft === 0 && times[times.length - movesPerYear];
  return inTheWay ? { movesLeft, nextMoveAt: new Date(Date.parse(inTheWay) + YEAR_MS).toISOString() } : { movesLeft };
}

export async function addMove(db: Db, order: Pick<OrderRow, 'id'>, seat: string): Promise<void> {
  const at = new Date().toISOString();
  const move = { id: randomUUID(), order_id: order.id, seat, at, counts: 1, updated_at: at } as const;
  await db.insertInto('seat_moves').values(move).execute();
}

/**
 * A freed seat keeps its moves for the next computer, or releasing and activating would reset them. This is the seat
 * that a new computer takes over: none while a free seat is unmoved, and else the least moved.
 */
export async function vacatedSeat(db: Db, order: CountedOrder): Promise<string | undefined> {
  const moves = order.limited ? await recentMoves(db, order) : new Map<string, string[]>();
  const free = order.seats - order.used;
  if (moves.size === 0 || moves.size < free) return undefined;
  const ofOrder = db.selectFrom('licenses').where('order_key', '=', order.order_key);
  const holders = ofOrder.where('product', '=', order.product).where('holds_seat', '=', 1).select('lineage');
  const held = new Set((await holders.execute()).map(({ lineage }) => lineage));
  const vacated = [...moves].filter(([seat]) => !held.has(seat)).sort(([, few], [, many]) => few.length - many.length);
  return vacated.length < free ? undefined : vacated[0]?.[0];
}

export async function passMovesOn(db: Db, order: Pick<OrderRow, 'id'>, from: string, to: string): Promise<void> {
  const ofSeat = db.updateTable('seat_moves').where('order_id', '=', order.id).where('seat', '=', from);
  await ofSeat.set({ seat: to, updated_at: new Date().toISOString() }).execute();
}

/** Returns how many moves counted until now. */
export async function resetMoves(db: Db, order: Pick<OrderRow, 'id'>): Promise<number> {
  const counted = [...(await recentMoves(db, order)).values()].flat().length;
  const ofOrder = db.updateTable('seat_moves').where('order_id', '=', order.id).where('counts', '=', 1);
  await ofOrder.set({ counts: 0, updated_at: new Date().toISOString() }).execute();
  return counted;
}
