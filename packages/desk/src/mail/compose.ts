import { KeysealError } from '@keyseal/core';
import { licenseFileName } from '../file-names.js';
import { wholeText } from '../issuing/signing.js';
import type { SigningOptions } from '../issuing/types.js';
import { chunksOf, storedText } from '../ledger/records.js';
import { entryOf } from '../ledger/rows.js';
import { recordOf } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import type { Db, LicenseRow } from '../storage/schema.js';
import { computerContents, keyContents } from './contents.js';
import type { Computer, KeyedOrder } from './contents.js';
import type { Message } from './message.js';
import { render } from './render.js';
import { aboutOf, carriesKeys } from './rows.js';
import type { MailRow } from './rows.js';
import { templateOf } from './templates.js';
import { licenseTopics, orderTopics, forReminders } from './topics.js';
import type { Obstacle } from './topics.js';

/** Writes a mail from the ledger as it is now. Throws `mail-void` when nothing is left to say. */
export async function compose(parts: Parts, mail: MailRow, secrets?: SigningOptions['secrets']): Promise<Message> {
  const product = (await parts.products.find(mail.product)) ?? { appName: mail.product };
  const { values, attachments } = carriesKeys(mail.kind)
    ? keyContents(product, mail.customer, await keyedOrders(parts, mail))
    : computerContents(product, mail.customer, await computers(parts, mail, { secrets }));
  const written = render(await parts.store.read(({ db }) => templateOf(db, mail.kind)), values);
  const { part } = aboutOf(mail);
  const subject = part ? `${written.subject} (${part})` : written.subject;
  return { ...written, subject, attachments, id: mail.id, to: { name: mail.customer, address: mail.recipient } };
}

async function keyedOrders({ store }: Parts, mail: MailRow): Promise<KeyedOrder[]> {
  const topics = await store.read(({ db }) => orderTopics(db, aboutOf(mail).ids));
  return remaining(topics, ({ notSendable }) => notSendable).map(({ row }) => {
    if (row.product_key) return { ...recordOf({ ...row, used: 0 }), key: row.product_key };
    throw new KeysealError('mail-void', 'The order no longer has a product key.');
  });
}

async function computers(parts: Parts, mail: MailRow, signing: SigningOptions): Promise<Computer[]> {
  const { store } = parts;
  const isReminder = mail.kind === 'reminder';
  const all = await store.read(({ db }) => licenseTopics(db, aboutOf(mail).ids));
  const topics = isReminder ? await store.read(({ db }) => forReminders(db, all)) : all;
  const rows = remaining(topics, (topic) => (isReminder ? topic.notDue : topic.notSendable)).map(({ row }) => row);
  const names = await store.read(({ db }) => seatNames(db, rows));
  const found: Computer[] = [];
  for (const row of rows) {
    const computer = { ...entryOf(row), name: names.get(row.lineage) };
    const stored = isReminder ? undefined : await store.read(({ db }) => storedText(db, row));
    const text = stored && (await wholeText(parts, { ...row, text: stored }, signing));
    found.push({ ...computer, license: text ? { fileName: licenseFileName(computer), text } : undefined });
  }
  return found;
}

async function seatNames(db: Db, rows: readonly LicenseRow[]): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  for (const seats of chunksOf(rows.map(({ lineage }) => lineage))) {
    const named = await db.selectFrom('seat_names').selectAll().where('seat', 'in', seats).execute();
    for (const { seat, name } of named) names.set(seat, name);
  }
  return names;
}

function remaining<Item>(topics: readonly Item[], obstacleOf: (topic: Item) => Obstacle | undefined): Item[] {
  const left = topics.filter((topic) => !obstacleOf(topic));
  if (left.length > 0) return left;
  const cause = (topics[0] && obstacleOf(topics[0])?.message) ?? 'What it was about is no longer in the ledger.';
  throw new KeysealError('mail-void', `${cause} There is nothing left to send.`);
}
