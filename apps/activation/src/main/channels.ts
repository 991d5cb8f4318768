import { readLimited } from '@keyseal/core/files';
import { decodeText } from '@keyseal/core/text';
import type { OnlineLicensing } from '@keyseal/electron';
import { channel, chooseFile, saveFile } from '@keyseal/electron/shell';
import type { Channel } from '@keyseal/electron/shell';
import { KeysealError } from '@keyseal/licensing/model';
import { clipboard } from 'electron';
import * as v from 'valibot';
import { formatTable } from '../tables/csv.js';
import type { Table } from '../tables/csv.js';
import { TOOLS } from '../tools.js';
import { readSettings } from './settings.js';
import type { Settings } from './settings.js';
import { work } from './work.js';
import type { Job } from './work.js';

const MAX_BYTES = 4 * 1024 * 1024;
const PREVIEW = { rows: 200, characters: 20_000 };

/** The beginning of a result. Copy and Save give all of it. */
export interface Preview {
  content: Table | string;
  partial: boolean;
}

export type WorkbenchChannels = {
  settings: Channel<undefined, Settings>;
  open: Channel<undefined, Promise<string | undefined>>;
  preview: Channel<Job, Promise<Preview>>;
  copy: Channel<Job, Promise<void>>;
  save: Channel<Job, Promise<string | undefined>>;
};

export async function workbenchChannels(licensing: OnlineLicensing): Promise<WorkbenchChannels> {
  const settings = await readSettings();
  const jobSchema = v.strictObject({ tool: v.picklist(TOOLS), text: v.string() });

  function run(job: Job): Promise<Table | string> {
    if (job.text.length > MAX_BYTES) throw new KeysealError('table-too-large', 'A table is at most 4 MB. Split it.');
    return work(job, licensing, settings);
  }

  async function resultText(job: Job): Promise<string> {
    const result = await run(job);
    return typeof result === 'string' ? result : formatTable(result);
  }

  return {
    settings: channel(v.undefined(), () => settings),
    open: channel(v.undefined(), async (_, { window }) => {
      const path = await chooseFile(window, { filters: [{ name: 'CSV', extensions: ['csv', 'tsv', 'txt'] }] });
      return path && decodeText(readLimited(path, MAX_BYTES));
    }),
    preview: channel(jobSchema, async (job) => {
      const result = await run(job);
      const content = result.slice(0, typeof result === 'string' ? PREVIEW.characters : PREVIEW.rows + 1);
      return { content, partial: content.length < result.length };
    }),
    copy: channel(jobSchema, async (job) => clipboard.writeText(await resultText(job))),
    save: channel(jobSchema, async (job, { window }) => {
      const text = await resultText(job);
      if (job.tool === 'json') return saveFile(window, text, { defaultPath: 'table.json' });
      // Without the byte order mark, Excel misreads UTF-8.
      return saveFile(window, `\uFEFF${text}`, { defaultPath: `${job.tool}.csv` });
    }),
  };
}
