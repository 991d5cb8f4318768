import { readLimited } from '@keyseal/core/files';
import { MAX_SHEET_BYTES } from '@keyseal/desk';
import type { BatchInput } from '@keyseal/desk';
import { channel, sendToWindows } from '@keyseal/electron/shell';
import { KeysealError } from '@keyseal/licensing';
import { shell } from 'electron';
import * as v from 'valibot';
import { flag, line, lines, maybeLine, nothing, pick } from '../schemas.js';
import { defineChannels } from '../services.js';

const input = v.strictObject({
  product: line,
  /** A chosen file, or the content of a dropped one. */
  sheet: v.union([pick, v.instance(Uint8Array)]),
  dateOrder: v.optional(v.picklist(['dmy', 'mdy', 'ymd'])),
  decimalMark: v.optional(v.picklist(['.', ','])),
  encoding: maybeLine,
  worksheet: maybeLine,
  ignoreColumns: v.optional(lines),
  unsealedSecrets: flag,
});

export const batchChannels = defineChannels(({ desk, picks }) => {
  let previewed: BatchInput | undefined;
  let running: AbortController | undefined;
  return {
    previewBatch: channel(input, ({ sheet, ...options }) => {
      previewed = undefined;
      const content = typeof sheet === 'string' ? readLimited(picks.path('sheet', sheet), MAX_SHEET_BYTES) : sheet;
      previewed = { ...options, sheet: content };
      return desk.batch.preview(previewed);
    }),
    /** Runs what the latest preview showed, even if the file has changed since. */
    runBatch: channel(pick, async (folder) => {
      if (running) throw new KeysealError('batch-running', 'A batch is running. Wait for it, or cancel it.');
      if (!previewed) throw new KeysealError('no-sheet', 'No sheet is open. Choose one.');
      const job = { ...previewed, out: picks.path('folder', folder) };
      running = new AbortController();
      try {
        const onProgress = (progress: unknown): void => sendToWindows('issuer', 'batch-progress', progress);
        return await desk.batch.run(job, { signal: running.signal, onProgress });
      } finally {
        running = undefined;
      }
    }),
    cancelBatch: channel(nothing, () => running?.abort()),
    showFolder: channel(pick, async (folder) => {
      const failure = await shell.openPath(picks.path('folder', folder));
      if (failure) throw new KeysealError('no-file-manager', 'No file manager opened. Go to the folder yourself.');
    }),
  };
});
