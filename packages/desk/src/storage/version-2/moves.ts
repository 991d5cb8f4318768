import type { Session } from '../schema.js';
import { runStatements } from '../statements.js';

export function addMoves({ db }: Session): Promise<void> {
  return runStatements(
    db,
    `create table seat_moves (
      id text primary key, order_id text not null, seat text not null, at text not null, counts integer not null,
      updated_at text not null);
    create index seat_moves_order on seat_moves (order_id)`,
  );
}
