import type { Ledger } from '../ledger/ledger.js';
import type { LedgerEntry, LedgerSelection } from '../ledger/types.js';
import { BYTE_ORDER_MARK, csvLine } from '../sheets/write.js';

const COLUMNS: Record<string, (entry: LedgerEntry) => unknown> = {
  Id: (entry) => entry.id,
  Product: (entry) => entry.product,
  State: (entry) => entry.state,
  Type: (entry) => entry.type,
  UID: (entry) => entry.uid,
  Customer: (entry) => entry.customer,
  Email: (entry) => entry.email,
  Order: (entry) => entry.order,
  Edition: (entry) => entry.edition,
  Created: (entry) => entry.createdAt,
  Starts: ({ terms }) => terms.starts,
  Expires: ({ terms }) => terms.expires,
  'Grace days': ({ terms }) => terms.graceDays,
  Versions: ({ terms }) => terms.versions,
  'Updates until': ({ terms }) => terms.updatesUntil,
  Trial: ({ terms }) => terms.trial,
  Replaces: (entry) => entry.replaces,
};

export async function* ledgerCsv(
  ledger: Ledger,
  filter: LedgerSelection,
  onRows?: (count: number) => void,
): AsyncGenerator<string> {
  // The licenses name the fields, since a product may have changed or be unknown on this computer.
  const found = new Set<string>();
  for await (const page of ledger.pages(filter)) {
    for (const { fields } of page) for (const name of Object.keys(fields)) found.add(name);
  }
  const names = [...found];
  const titles = names.map((name) => (Object.hasOwn(COLUMNS, name) ? `${name} (field)` : name));
  yield BYTE_ORDER_MARK + csvLine([...Object.keys(COLUMNS), ...titles]);
  const cellsOf = (entry: LedgerEntry): unknown[] => [
    ...Object.values(COLUMNS).map((read) => read(entry)),
    ...names.map((name) => (Object.hasOwn(entry.fields, name) ? entry.fields[name] : '')),
  ];
  for await (const page of ledger.pages(filter)) {
    onRows?.(page.length);
    yield page.map((entry) => csvLine(cellsOf(entry))).join('');
  }
}
