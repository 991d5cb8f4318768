import type { Session } from '../schema.js';
import { runStatements } from '../statements.js';

export async function addCustomers({ db }: Session): Promise<void> {
  await runStatements(
    db,
    `create table customer_notes (
      id text primary key, customer_key text not null, at text not null, actor text not null, text text not null);
    create index customer_notes_customer on customer_notes (customer_key);
    create table former_keys (former_key text primary key, customer_key text not null, updated_at text not null);
    create index former_keys_customer on former_keys (customer_key);
    create table erasures (
      customer_key text not null, trace text not null, covers_until text not null, at text not null,
      primary key (customer_key, trace))`,
  );
}
