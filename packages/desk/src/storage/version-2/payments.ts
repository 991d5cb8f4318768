import type { Session } from '../schema.js';
import { runStatements } from '../statements.js';

export function addPayments({ db }: Session): Promise<void> {
  return runStatements(
    db,
    `create table offers (
      provider text not null, id text not null, product text not null, edition text not null,
      seats integer not null, days integer, grace_days integer not null, test integer not null,
      updated_at text not null, primary key (provider, id));
    create table api_tokens (
      id text primary key, name text not null, hash text not null unique, ending text not null,
      created_at text not null, last_used_at text, revoked_at text);
    create table payment_events (
      account text not null, id text not null, type text not null, subject text not null,
      received_at text not null, facts text not null, state text not null, fault text not null,
      primary key (account, id));
    create index payment_events_subject on payment_events (subject, account);
    create index payment_events_received on payment_events (received_at);
    create index payment_events_state on payment_events (state, account);
    create table payment_links (
      account text not null, ref text not null, parent text not null, primary key (account, ref, parent));
    create index payment_links_parent on payment_links (parent, account, ref);
    create table payment_buyers (
      account text not null, ref text not null, customer_key text not null,
      name text not null, name_at text not null, name_version integer not null,
      email text not null, email_at text not null, email_version integer not null,
      created_at text not null, primary key (account, ref));
    create index payment_buyers_customer on payment_buyers (customer_key);
    create table payment_sales (
      account text not null, sale text not null, offers text not null, problems text not null,
      waiting_since text, due_at text, updated_at text not null, primary key (account, sale));
    create index payment_sales_due on payment_sales (due_at) where due_at is not null;
    create index payment_sales_waiting on payment_sales (waiting_since) where waiting_since is not null;
    create table payment_orders (
      account text not null, sale text not null, product text not null, number integer not null,
      order_id text not null, applied text not null, updated_at text not null,
      primary key (account, sale, product, number));
    create index payment_orders_order on payment_orders (order_id)`,
  );
}
