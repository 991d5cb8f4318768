import { isRecord } from '@keyseal/core';
import { writeFileAtomic } from '@keyseal/core/files';
import { damagedFile, formatStored, readStored, withFileLock } from '../stored-json.js';
import type { Format } from '../stored-json.js';

const FORMAT = { format: 'keyseal-removed', version: 1 };

export interface Removed {
  appName: string;
  fields: string[];
  classes: string[];
}

/** The fields and classes that the vendor took out of a product, as against those that this desk has never seen. */
export class Removals {
  constructor(private readonly path: string) {}

  all(): Removed[] {
    const { products } = readStored<Format & { products: Removed[] }>(this.path, FORMAT) ?? { products: [] };
    const isSound = (entry: unknown): boolean =>
      isRecord(entry) && Array.isArray(entry.fields) && Array.isArray(entry.classes);
    if (Array.isArray(products) && products.every(isSound)) return products;
    throw damagedFile(this.path);
  }

  of(appName: string): Removed {
    return this.all().find((removed) => removed.appName === appName) ?? { appName, fields: [], classes: [] };
  }

  set(removed: Removed): Promise<void> {
    return withFileLock(this.path, () => {
      const others = this.all().filter(({ appName }) => appName !== removed.appName);
      const content = { ...FORMAT, products: [...others, removed] };
      return writeFileAtomic(this.path, formatStored(content));
    });
  }
}
