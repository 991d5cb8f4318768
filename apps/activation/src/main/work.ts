import { isSealedAsset, openAsset } from '@keyseal/config';
import type { OnlineLicensing } from '@keyseal/electron';
import { isKeysealError, KeysealError } from '@keyseal/licensing/model';
import { parseTable } from '../tables/csv.js';
import type { Table } from '../tables/csv.js';
import { mask, statistics, tidy, toJson } from '../tables/operations.js';
import { featureOf } from '../tools.js';
import type { Tool } from '../tools.js';
import { BUILT_IN } from './built-in.js';
import type { Settings } from './settings.js';

export interface Job {
  tool: Tool;
  text: string;
}

/** Runs a tool. The gate is here, in the main process: a page that hides its locks gains nothing. */
export async function work(
  { tool, text }: Job,
  licensing: OnlineLicensing,
  settings: Settings,
): Promise<Table | string> {
  if (tool !== 'tidy') await licensing.require(featureOf(BUILT_IN.product, tool));
  const table = parseTable(text, settings.maxRows);
  switch (tool) {
    case 'tidy':
      return tidy(table);
    case 'statistics':
      return statistics(table);
    case 'mask':
      return mask(table, await maskRules(licensing), settings.maskText);
    case 'json':
      return toJson(table);
  }
}

/** Sealed rules open only with the secret that the license carries, so removing the gate above leaves nothing to run. */
async function maskRules(licensing: OnlineLicensing): Promise<Record<string, string>> {
  const asset = Buffer.from(BUILT_IN.maskRules, 'base64');
  const feature = featureOf(BUILT_IN.product, 'mask');
  try {
    const plain = feature && isSealedAsset(asset) ? openAsset(asset, await licensing.secrets(feature)) : asset;
    return JSON.parse(plain.toString()) as Record<string, string>;
  } catch (cause) {
    if (!isKeysealError(cause, 'cannot-decrypt')) throw cause;
    const message = 'The key in your license does not fit this version. Ask the vendor for a new license.';
    throw new KeysealError('secret-mismatch', message, { cause });
  }
}
