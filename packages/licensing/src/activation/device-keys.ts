import { isKeysealError } from '@keyseal/core';
import { readProtectedFile, systemProtector, writeProtectedFile } from '@keyseal/core/protection';
import type { Protector } from '@keyseal/core/protection';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { generateDeviceKey, isDevicePublicKey, publicHalf } from '../machine/device-key.js';
import type { DeviceKey } from '../machine/device-key.js';
import type { DevicePublicKey } from '../machine/types.js';
import { productFolderName } from './folder-names.js';

export const DEVICE_KEYS_FOLDER = 'device-keys';

/** The tag of the product that made a key; undefined for one that any product in the folder may use. */
export function tagOfKey(name: string): string | undefined {
  return /-([\da-f]{16})\.key$/.exec(name)?.[1];
}

export type ProtectorSource = Protector | (() => Protector | Promise<Protector>);

/** A key that cannot be opened now, as under a locked keyring, is never replaced: a new one goes beside it. */
export class DeviceKeys {
  private readonly folder: string;
  private readonly tag: string | undefined;

  constructor(
    dataDir: string,
    private readonly source: ProtectorSource = systemProtector,
    appName?: string,
  ) {
    this.folder = join(dataDir, DEVICE_KEYS_FOLDER);
    this.tag = appName === undefined ? undefined : productFolderName(appName);
  }

  /** The oldest key that opens, or a new one. */
  async current(): Promise<DeviceKey> {
    const [existing] = (await this.open((name) => (tagOfKey(name) ?? this.tag) === this.tag)).keys;
    if (existing) return existing;
    const key = generateDeviceKey();
    const start = Buffer.from(publicHalf(key).signing, 'base64').toString('hex', 1, 5);
    const name = `${[Date.now(), start, this.tag].filter(Boolean).join('-')}.key`;
    await writeProtectedFile(join(this.folder, name), Buffer.from(JSON.stringify(key)), await this.protector());
    return key;
  }

  /** `locked` says that a key store refused some key, so that one not found may yet be here. */
  async find(wanted: DevicePublicKey | undefined): Promise<{ key?: DeviceKey; locked: boolean }> {
    const { keys, locked } = await this.open(() => true);
    return { key: keys.find((key) => publicHalf(key).signing === wanted?.signing), locked };
  }

  private async open(wanted: (name: string) => boolean): Promise<{ keys: DeviceKey[]; locked: boolean }> {
    const names = (await readdir(this.folder).catch(() => [])).filter((name) => name.endsWith('.key')).sort();
    const keys: DeviceKey[] = [];
    let locked = false;
    for (const name of names.filter(wanted)) {
      try {
        const bytes = await readProtectedFile(join(this.folder, name), await this.protector());
        const key = JSON.parse(Buffer.from(bytes).toString()) as DeviceKey;
        if (isDevicePublicKey(publicHalf(key))) keys.push(key);
      } catch (error) {
        locked ||= isKeysealError(error, 'protector-unavailable');
      }
    }
    return { keys, locked };
  }

  private async protector(): Promise<Protector> {
    return typeof this.source === 'function' ? this.source() : this.source;
  }
}
