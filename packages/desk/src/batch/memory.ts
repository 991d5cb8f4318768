import { writeFileAtomic } from '@keyseal/core/files';
import { join } from 'node:path';
import { damagedFile, formatStored, readStored, withFileLock } from '../stored-json.js';
import type { Format } from '../stored-json.js';
import { withChanges } from './mapping.js';
import type { Choices } from './mapping.js';

const FORMAT = { format: 'keyseal-columns', version: 1 };

export interface Remembered {
  choices: Choices;
  /** Each mapping that licenses were issued with, so that their rows are recognised under another. */
  used: Choices[];
}

interface Entry extends Remembered {
  product: string;
  /** Empty for the vendor's own sheets. */
  shop: string;
}

/** The column mappings of one product, kept apart by shop, since "Name" is the buyer in one and the order in another. */
export class ColumnMemory {
  private readonly path: string;
  private entries: Entry[];

  constructor(
    home: string,
    private readonly product: string,
  ) {
    this.path = join(home, 'columns.json');
    this.entries = this.read();
  }

  of(shop: string = ''): Remembered {
    return this.entries.find((entry) => this.isFor(entry, shop)) ?? { choices: [], used: [] };
  }

  choose(shop: string | undefined, changes: Choices): Promise<void> {
    return this.update(shop, ({ choices, used }) => ({ choices: withChanges(choices, changes), used }));
  }

  noteUse(shop: string | undefined, mapping: Choices): Promise<void> {
    return this.update(shop, ({ choices, used }) => {
      const isKnown = mapping.length === 0 || used.some((other) => isEqual(other, mapping));
      return { choices, used: isKnown ? used : [...used, mapping] };
    });
  }

  private async update(shop: string = '', change: (old: Remembered) => Remembered): Promise<void> {
    const { choices, used } = this.of(shop);
    if (isEqual(change({ choices, used }), { choices, used })) return;
    await withFileLock(this.path, async () => {
      this.entries = this.read();
      const changed = { product: this.product, shop, ...change(this.of(shop)) };
      this.entries = [...this.entries.filter((entry) => !this.isFor(entry, shop)), changed];
      const content = { ...FORMAT, mappings: this.entries };
      await writeFileAtomic(this.path, formatStored(content));
    });
  }

  private isFor(entry: Entry, shop: string): boolean {
    return entry.product === this.product && entry.shop === shop;
  }

  private read(): Entry[] {
    const { mappings } = readStored<Format & { mappings: Entry[] }>(this.path, FORMAT) ?? { mappings: [] };
    if (Array.isArray(mappings) && mappings.every(isSound)) return mappings;
    throw damagedFile(this.path);
  }
}

function isSound(entry: Entry | null): boolean {
  const isPair = (pair: unknown): boolean => Array.isArray(pair) && [0, 1].every((at) => typeof pair[at] === 'string');
  if (!Array.isArray(entry?.used)) return false;
  return [entry.choices, ...entry.used].every((choices) => Array.isArray(choices) && choices.every(isPair));
}

function isEqual(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
