import { isKeysealError, KeysealError } from '@keyseal/core';
import { issueLicense } from '@keyseal/licensing/issuing';
import { setImmediate as breathe } from 'node:timers/promises';
import { isErased } from '../customers/erased.js';
import { licenseFileName } from '../file-names.js';
import { newOrder } from '../issuing/orders.js';
import { keyringKey, secretsFor, signingKey, wholeText } from '../issuing/signing.js';
import { chunksOf } from '../ledger/records.js';
import { entryOf, storedLicense } from '../ledger/rows.js';
import type { StoredLicense } from '../ledger/rows.js';
import { nameOf } from '../orders/rows.js';
import type { Parts } from '../parts.js';
import { otherKeyWarnings } from './compare.js';
import type { Outbox } from './outbox.js';
import { orderOf, problemAt } from './plan.js';
import type { Plan, PlannedRow } from './plan.js';
import { Recorder } from './record.js';
import type { BatchResult, RunOptions } from './types.js';

/** A chunk is one commit. A token may take a second for each signature, and cancelling waits for the chunk. */
const CHUNK_ROWS = { inMemory: 200, onToken: 5 };
/** Enough to keep the cores busy while a commit waits for the disk. */
const CHUNKS_AHEAD = { inMemory: 2, onToken: 1 };

interface Signed {
  stored: StoredLicense;
  text: string;
}

type SignRow = (row: PlannedRow) => Promise<Signed>;

interface RowSigner {
  sign: SignRow;
  thumbprint?: string;
  onToken?: boolean;
}

/** Signs, records, then writes, a chunk at a time; the next ones are signed on other cores meanwhile. */
export async function runPlan(
  parts: Parts,
  plan: Plan,
  outbox: Outbox,
  options: RunOptions,
  begin: () => Promise<void>,
): Promise<BatchResult> {
  const { sign, onToken, thumbprint } = await rowSigner(parts, plan, options);
  const place = onToken ? 'onToken' : 'inMemory';
  const chunks = [...chunksOf(plan.rows, CHUNK_ROWS[place])];
  const signAll = (chunk: readonly PlannedRow[] = []): Promise<Signed[]> => {
    const signing = Promise.all(chunk.filter((row) => !row.recorded).map(sign));
    // Awaited later, or never after a cancel.
    signing.catch(() => undefined);
    return signing;
  };
  const counts = { issued: 0, alreadyIssued: 0, restored: 0 };
  const orders = plan.book.planned;
  const total = plan.rows.length + orders.length;
  const recorder = new Recorder(parts.store, plan);
  const made = { created: 0, existing: 0 };
  let done = 0;
  await begin();
  const ahead = options.signal?.aborted ? [] : chunks.slice(0, CHUNKS_AHEAD[place]).map(signAll);
  options.onProgress?.({ done, total });
  for (const chunk of chunksOf(orders, CHUNK_ROWS.inMemory)) {
    if (options.signal?.aborted) break;
    await recorder.orders(chunk);
    for (const { line, row, exists, awaitsUid } of chunk) {
      made[exists ? 'existing' : 'created'] += 1;
      if (!awaitsUid) outbox.reportOrder(line, exists, row);
      if (row.state === 'active' && !isErased(row.customer_key)) options.onSold?.({ order: nameOf(row) });
    }
    done += chunk.length;
    options.onProgress?.({ done, total });
    await breathe();
  }
  for (const [index, chunk] of chunks.entries()) {
    if (options.signal?.aborted) break;
    ahead.push(signAll(chunks[index + CHUNKS_AHEAD[place]]));
    const signed = new Map((await ahead.shift())?.map((license) => [license.stored.row_key, license]));
    const earlier = await recorder.licenses(
      chunk,
      [...signed.values()].map(({ stored }) => stored),
    );
    for (const { line, key } of chunk) {
      const old = earlier.get(key);
      const fresh = signed.get(key) as Signed;
      const entry = entryOf(old ?? fresh.stored);
      // A license that was since replaced, returned, revoked or erased is not handed out again.
      const state = old?.text === '' ? 'erased' : entry.state;
      const name = state === 'active' ? licenseFileName(entry) : '';
      if (!old) outbox.put(name, fresh.text);
      else if (name) {
        const text = await wholeText(parts, old, options);
        if (!outbox.holds(name, text)) {
          outbox.put(name, text);
          counts.restored += 1;
        }
      }
      counts[old ? 'alreadyIssued' : 'issued'] += 1;
      outbox.report(line, !old ? 'issued' : name ? 'already issued' : state, entry, name);
      if (name) options.onSold?.({ license: entry.id });
    }
    done += chunk.length;
    options.onProgress?.({ done, total });
    await breathe();
  }
  await Promise.allSettled(ahead);
  return {
    total: plan.total,
    ...counts,
    ...(orders.length > 0 && { orders: made }),
    skipped: plan.skipped.length,
    cancelled: done < total,
    resultSheet: await outbox.writeResults(),
    warnings: [...plan.warnings, ...otherKeyWarnings(plan, thumbprint)],
  };
}

async function rowSigner(parts: Parts, plan: Plan, options: RunOptions): Promise<RowSigner> {
  const { product, rows, features } = plan;
  const editions = new Set<string | undefined>();
  for (const { change, exists } of plan.book.planned) if (!exists) editions.add(change.edition);
  for (const row of rows) if (!row.recorded) editions.add(row.edition);
  if (rows.every((row) => row.recorded)) {
    if (editions.size > 0) await parts.products.remember(product, [...editions]);
    const thumbprint = plan.earlierKeys.size > 0 ? await unusedKey(parts, plan, options) : undefined;
    return { sign: () => Promise.reject(new Error('Every row is recorded.')), thumbprint };
  }
  const { signer, thumbprint, onToken } = await signingKey(parts, product.appName, options);
  const secrets = await secretsFor(parts, product.appName, [...features], options);
  await parts.products.remember(product, [...editions]);
  const sign: SignRow = async (row) => {
    const { line, key: rowKey } = row;
    const order = orderOf(row);
    try {
      const kept = row.replaces?.request && { uid: undefined, request: row.replaces.request };
      const { text, license } = await issueLicense({ ...newOrder(product, order), ...kept, signer, secrets });
      const provenance = { product: product.appName, order: order.order, edition: order.edition, thumbprint, rowKey };
      const { orderRevision, replaces: predecessor } = row;
      const origin = predecessor ? 'upgraded' : 'issued';
      const stored = storedLicense(license, text, { ...provenance, origin, orderRevision, predecessor });
      return { text, stored: row.takesSeat ? stored : { ...stored, holds_seat: 0 } };
    } catch (error) {
      throw isKeysealError(error)
        ? new KeysealError(error.code, problemAt(line, error).message, { cause: error })
        : error;
    }
  };
  return { sign, onToken, thumbprint };
}

/** The thumbprint of the key that would sign. A sheet with nothing new still runs when a key file cannot be opened. */
async function unusedKey(parts: Parts, plan: Plan, options: RunOptions): Promise<string | undefined> {
  try {
    return (options.key ? await options.key() : keyringKey(parts, plan.product.appName, options))?.thumbprint;
  } catch (error) {
    if (!isKeysealError(error)) throw error;
    plan.warnings.push(`The key was not compared with that of the earlier licenses. ${error.message}`);
    return undefined;
  }
}
