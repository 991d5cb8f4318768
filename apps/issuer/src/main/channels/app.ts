import { decodeText } from '@keyseal/core/text';
import type { Desk, KeyringStatus, Preferences, SecretName, SecretVersion } from '@keyseal/desk';
import { channel } from '@keyseal/electron/shell';
import type { ProductDefinition } from '@keyseal/licensing';
import { clipboard } from 'electron';
import * as v from 'valibot';
import { PICK_DIALOGS } from '../picks.js';
import type { PickKind } from '../picks.js';
import { nothing, pasted } from '../schemas.js';
import { defineChannels } from '../services.js';

/** What every page needs. None of it comes from the database. */
export interface DeskState {
  home: string;
  keyring: KeyringStatus;
  products: ProductDefinition[];
  secrets: Array<SecretName & { versions: SecretVersion[] }>;
  preferences: Preferences;
}

export const appChannels = defineChannels(({ desk, picks }) => ({
  state: channel(nothing, () => stateOf(desk)),
  pick: channel(v.picklist(Object.keys(PICK_DIALOGS) as PickKind[]), (kind, { window }) => picks.choose(kind, window)),
  copy: channel(pasted, (text) => clipboard.writeText(text)),
  /** The text of a file that the page was given, in whatever encoding it was saved. */
  readText: channel(v.instance(Uint8Array), (bytes) => decodeText(bytes)),
  setPreferences: channel(v.strictObject({ idleLockMinutes: v.number(), expiringDays: v.number() }), async (chosen) => {
    await desk.settings.update(chosen);
    await desk.keyring.touch();
  }),
}));

async function stateOf(desk: Desk): Promise<DeskState> {
  const products = await desk.products.list();
  const secrets = [];
  for (const { appName: product } of products) {
    for (const feature of await desk.secrets.list(product)) {
      secrets.push({ product, feature, versions: await desk.secrets.versions({ product, feature }) });
    }
  }
  return {
    home: desk.home,
    keyring: await desk.keyring.status(),
    products,
    secrets,
    preferences: await desk.settings.get(),
  };
}
