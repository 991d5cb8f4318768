import { fieldLabel, productName } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';

const NAMED = 10;

/** Each list holds whole sentences. */
export interface Findings {
  /** What the desk lacks, or has in an earlier form, and gets from the backup. */
  comesBack: string[];
  /** Where the backup says something else, and the desk keeps its own. */
  differences: string[];
  /** What the vendor must know or do afterwards. */
  warnings: string[];
}

export interface RestoreReport extends Findings {
  /** When the backup was made. */
  createdAt: string;
  /** Set when a team's backup meets an embedded ledger: where the team's is. The first warning says what that means. */
  teamLedger?: string;
}

export function joinFindings(all: ReadonlyArray<Partial<Findings>>): Findings {
  return {
    comesBack: all.flatMap(({ comesBack = [] }) => comesBack),
    differences: all.flatMap(({ differences = [] }) => differences),
    warnings: all.flatMap(({ warnings = [] }) => warnings),
  };
}

/** What the vendor calls products and their fields. */
export class Labels {
  constructor(private readonly products: readonly ProductDefinition[]) {}

  product(appName: string): string {
    return productName(this.products.find((product) => product.appName === appName) ?? { appName });
  }

  field(appName: string, name: string): string {
    const field = this.products.find((product) => product.appName === appName)?.fields[name];
    return field ? fieldLabel(name, field) : name;
  }
}

export function counted(count: number, [one, several]: readonly [string, string]): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : several}`;
}

/** Counts all, and keeps the first few to name. */
export class Sample<Item> {
  count = 0;
  readonly first: Item[] = [];

  add(item: Item): void {
    this.count += 1;
    if (this.first.length < NAMED) this.first.push(item);
  }

  /** As in "PO-1, PO-2 and 7 more". */
  list(name: (item: Item) => string, separator = ', '): string {
    const rest = this.count - this.first.length;
    return this.first.map(name).join(separator) + (rest > 0 ? ` and ${rest.toLocaleString('en')} more` : '');
  }
}
