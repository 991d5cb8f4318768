import { openConfig } from '@keyseal/config';
import { isKeysealError } from '@keyseal/licensing/model';
import { app } from 'electron';
import { join } from 'node:path';
import { BUILT_IN } from './built-in.js';

export interface Settings {
  maxRows: number;
  maskText: string;
  /** The code of the reason why app.config is not used. */
  refusal?: string;
}

const DEFAULTS: Settings = { maxRows: 1000, maskText: '***' };

/** The values of the signed app.config. If the signature does not hold, none of them is used. */
export async function readSettings(): Promise<Settings> {
  if (!BUILT_IN.hasConfig) return DEFAULTS;
  try {
    const { certificates } = BUILT_IN;
    const config = openConfig(join(app.getAppPath(), 'app.config'), { certificates, mustCover: ['appSettings'] });
    return {
      maxRows: Number(await config.find('appSettings/MaxRows')) || DEFAULTS.maxRows,
      maskText: (await config.find('appSettings/MaskText')) ?? DEFAULTS.maskText,
    };
  } catch (error) {
    if (!isKeysealError(error)) throw error;
    return { ...DEFAULTS, refusal: error.code };
  }
}
