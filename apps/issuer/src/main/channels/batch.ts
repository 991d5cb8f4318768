import { readLimited } from '@keyseal/core/files';
import { MAX_SHEET_BYTES } from '@keyseal/desk';
import type { BatchInput, BatchPreview, OrderName, RunOptions, SheetLayout } from '@keyseal/desk';
import { channel, sendToWindows } from '@keyseal/electron/shell';
import { KeysealError } from '@keyseal/licensing';
import { shell } from 'electron';
import * as v from 'valibot';
import { guardClosing } from '../closing.js';
import { flag, line, maybeLine, nothing, pick } from '../schemas.js';
import { defineChannels } from '../services.js';

const input = v.strictObject({
  product: line,
  /** A chosen file, or the content of a dropped one. */
  sheet: v.union([pick, v.instance(Uint8Array)]),
  dateOrder: v.optional(v.picklist(['dmy', 'mdy', 'ymd'])),
  decimalMark: v.optional(v.picklist(['.', ','])),
  encoding: maybeLine,
  worksheet: maybeLine,
  /** Pairs, since a title may be any text, and their order counts. */
  mapping: v.optional(v.pipe(v.array(v.tuple([line, line])), v.maxLength(2000))),
  name: maybeLine,
  unsealedSecrets: flag,
  issueAnyway: flag,
});

/** A refused sheet still has columns, and mapping one is often the cure. */
export type ShownPreview = { layout: SheetLayout; preview?: BatchPreview; refusal?: string };

/** The licenses and the orders that a sheet stands for. */
export type Sold = { ids: string[]; orders: OrderName[] };

export const batchChannels = defineChannels(({ desk, picks }) => {
  let previewed: BatchInput | undefined;
  let running: AbortController | undefined;
  return {
    previewBatch: channel(input, async ({ sheet, mapping = [], ...options }): Promise<ShownPreview> => {
      previewed = undefined;
      const content = typeof sheet === 'string' ? readLimited(picks.path('sheet', sheet), MAX_SHEET_BYTES) : sheet;
      const given = { ...options, mapping: Object.fromEntries(mapping), sheet: content };
      previewed = given;
      try {
        const preview = await desk.batch.preview(given);
        return { preview, layout: preview.layout };
      } catch (error) {
        if (!(error instanceof KeysealError) || !['bad-sheet', 'bad-column'].includes(error.code)) throw error;
        return { refusal: error.message, layout: await desk.batch.layout(given) };
      }
    }),
    /** Runs what the latest preview showed, even if the file has changed since. */
    runBatch: channel(pick, async (folder, { window }) => {
      if (running) throw new KeysealError('batch-running', 'A batch is running. Wait for it, or cancel it.');
      if (!previewed) throw new KeysealError('no-sheet', 'No sheet is open. Choose one.');
      const job = { ...previewed, out: picks.path('folder', folder) };
      running = new AbortController();
      const release = guardClosing(window, running);
      try {
        const onProgress = (progress: unknown): void => sendToWindows('issuer', 'batch-progress', progress);
        const sold: Sold = { ids: [], orders: [] };
        const onSold: RunOptions['onSold'] = (item) =>
          'license' in item ? sold.ids.push(item.license) : sold.orders.push(item.order);
        return { ...(await desk.batch.run(job, { signal: running.signal, onProgress, onSold })), sold };
      } finally {
        running = undefined;
        release();
      }
    }),
    cancelBatch: channel(nothing, () => running?.abort()),
    showFolder: channel(pick, async (folder) => {
      const failure = await shell.openPath(picks.path('folder', folder));
      if (failure) throw new KeysealError('no-file-manager', 'No file manager opened. Go to the folder yourself.');
    }),
  };
});
