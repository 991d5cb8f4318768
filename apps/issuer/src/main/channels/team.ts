import { readUpTo } from '@keyseal/core/files';
import { channel, chooseFile } from '@keyseal/electron/shell';
import { MAX_TEXT_LENGTH } from '@keyseal/licensing';
import * as v from 'valibot';
import { only } from '../picks.js';
import { line, nothing, pick } from '../schemas.js';
import { defineChannels } from '../services.js';

/** What comes of sharing a ledger, and of restoring one. */
export const teamChannels = defineChannels(({ desk, picks }) => ({
  /** What waits for the vendor, whatever the page. It works without the database. */
  alerts: channel(nothing, async () => ({
    copyOf: (await desk.settings.ledger()).copyOf,
    clock: await desk.ledger.clockWarning(),
    productCopies: await desk.products.copies(),
    unfinishedBatches: await desk.batch.unfinished(),
  })),
  forgetBatch: channel(line, (id) => desk.batch.forget(id)),
  settleProduct: channel(v.strictObject({ id: line, take: v.boolean() }), (choice) => desk.products.settle(choice)),
  productUse: channel(line, (appName) => desk.products.use(appName)),
  previewRestore: channel(pick, (file) => desk.archive.previewRestore(picks.path('backup', file))),

  restoredFrom: channel(line, (product) => desk.revocations.restoredFrom(product)),
  takeInRevocations: channel(line, async (product, { window }) => {
    const path = await chooseFile(window, { title: 'Open the last revocation list', ...only('Lists', 'txt') });
    return path === undefined ? undefined : desk.revocations.takeIn({ product, list: readUpTo(path, MAX_TEXT_LENGTH) });
  }),
  confirmNoListSince: channel(line, (product) => desk.revocations.confirmNoneSince(product)),
}));
