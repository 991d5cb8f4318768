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

export interface MappingEntry extends Remembered {
  product: string;
  /** Empty for the vendor's own sheets. */
  shop: string;
}

/** The column mappings of one product, kept apart by shop, since "Name" is the buyer in one and the order in another. */
export class ColumnMemory {
  private readonly path: string;
  private entries: MappingEntry[];

  constructor(
    home: string,
    private readonly product: string,
  ) {
    this.path = pathIn(home);
    this.entries = readMappings(this.path);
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
      this.entries = readMappings(this.path);
      const changed = { product: this.product, shop, ...change(this.of(shop)) };
      this.entries = [...this.entries.filter((entry) => !this.isFor(entry, shop)), changed];
      const content = { ...FORMAT, mappings: this.entries };
      await writeFileAtomic(this.path, formatStored(content));
    });
  }

  private isFor(entry: MappingEntry, shop: string): boolean {
    return entry.product === this.product && entry.shop === shop;
  }
}

export function mappingsIn(home: string): MappingEntry[] {
  return readMappings(pathIn(home));
}

/** The desk's own choices stand. Every mapping that was used is kept, so that its rows are still recognised. */
export function joinMappings(own: readonly MappingEntry[], saved: readonly MappingEntry[]): MappingEntry[] {
  const joined = structuredClone([...own]);
  for (const entry of saved.filter(isSound)) {
    const known = joined.find(({ product, shop }) => product === entry.product && shop === entry.shop);
    if (!known) joined.push(entry);
    else known.used.push(...entry.used.filter((used) => !known.used.some((other) => isEqual(other, used))));
  }
  return joined;
}

export async function restoreMappings(home: string, saved: readonly MappingEntry[]): Promise<void> {
  if (saved.length === 0) return;
  await withFileLock(pathIn(home), () => {
    const content = { ...FORMAT, mappings: joinMappings(mappingsIn(home), saved) };
    return writeFileAtomic(pathIn(home), formatStored(content));
  });
}

function pathIn(home: string): string {
  return join(home, 'columns.json');
}

function readMappings(path: string): MappingEntry[] {
  const { mappings } = readStored<Format & { mappings: MappingEntry[] }>(path, FORMAT) ?? { mappings: [] };
  if (Array.isArray(mappings) && mappings.every(isSound)) return mappings;
  throw damagedFile(path);
}

function isSound(entry: MappingEntry | null): boolean {
  const isPair = (pair: unknown): boolean => Array.isArray(pair) && [0, 1].every((at) => typeof pair[at] === 'string');
  if (!Array.isArray(entry?.used)) return false;
  return [entry.choices, ...entry.used].every((choices) => Array.isArray(choices) && choices.every(isPair));
}

function isEqual(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
