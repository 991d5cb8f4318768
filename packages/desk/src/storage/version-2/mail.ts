import type { Session } from '../schema.js';
import { runStatements } from '../statements.js';

export function addMail({ db }: Session): Promise<void> {
  return runStatements(
    db,
    `create table mails (
      id text primary key, kind text not null, product text not null, customer_key text not null,
      customer text not null, recipient text not null, named_recipient integer not null, about text not null,
      state text not null, created_at text not null, updated_at text not null, due_at text not null,
      lease text not null, tries integer not null, problem text not null, attempts text not null);
    create index mails_due on mails (state, due_at, created_at);
    create index mails_state on mails (state, created_at, id);
    create index mails_created on mails (created_at, id);
    create index mails_customer on mails (customer_key, created_at);
    create table mail_topics (topic text not null, mail_id text not null, primary key (topic, mail_id));
    create index mail_topics_mail on mail_topics (mail_id);
    create table mail_templates (
      kind text primary key, subject text not null, text text not null, html text not null, updated_at text not null)`,
  );
}
