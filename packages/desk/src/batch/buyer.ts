import type { Cell } from '../sheets/types.js';
import { shownText } from '../sheets/values.js';
import type { Column } from './columns.js';

/** The customer, address and order of a row that cannot be read as a license. */
export function buyerIn(columns: readonly Column[], cells: readonly Cell[]): string[] {
  return ['Customer', 'Email', 'Order'].map((name) => {
    const filled = columns
      .flatMap(({ builtIn, role, rank = 0 }, at) =>
        builtIn === name ? { role, rank, text: shownText(cells[at]) } : [],
      )
      .filter(({ text }) => text !== '')
      .sort((left, right) => left.rank - right.rank);
    const [best] = filled;
    if (best?.role !== 'First name' && best?.role !== 'Last name') return best?.text ?? '';
    return ['First name', 'Last name']
      .flatMap((part) => filled.find(({ role }) => role === part)?.text ?? [])
      .join(' ');
  });
}
