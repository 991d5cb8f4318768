// Nobody undoes or sidesteps a colleague's change without being told.
import { KeysealError } from '@keyseal/core';
import { productName } from '@keyseal/licensing';
import type { ProductDefinition } from '@keyseal/licensing';
import { withAdditions } from './additions.js';
import { differencesOf } from './differences.js';
import { definitionIn } from './record.js';
import type { ProductRecord } from './record.js';

/** Throws `product-changed` if `edited` lacks something that was saved since `start`. */
export function refuseStaleEdit(
  saved: ProductRecord,
  start: ProductDefinition,
  edited: ProductDefinition,
  advice: string,
): void {
  if (saved.removed) return;
  const current = definitionIn(saved);
  const changed = new Set(differencesOf(start, current, ['', '']).map(({ part }) => part));
  const undone = differencesOf(current, edited, ['in theirs', 'in yours']).filter(({ part }) => changed.has(part));
  if (undone.length === 0) return;
  const who = `${saved.savedBy || 'Someone'} changed ${productName(current)} on ${saved.savedAt.slice(0, 10)}`;
  const causes = undone.map(({ sentence }) => sentence).join(' ');
  throw new KeysealError('product-changed', `${who}, and saving would undo that. ${causes} ${advice}`);
}

/** Throws `edition-differs` if one of these editions gives other things in `used` than in the team's product. */
export function refuseOtherEditions(
  saved: ProductDefinition,
  used: ProductDefinition,
  editions: ReadonlyArray<string | undefined>,
): void {
  const parts = new Set(editions.flatMap((name) => (name ? [`edition ${name}`, `term ${name}`] : [])).map(lower));
  const other = differencesOf(withAdditions(saved, used), used, ['for the team', 'in yours']).find(({ part }) =>
    parts.has(lower(part)),
  );
  if (!other) return;
  throw new KeysealError(
    'edition-differs',
    `${other.sentence} Try again with the saved product, ${saved.appName}. To change it for everyone, import your product file.`,
  );
}

function lower(text: string): string {
  return text.trim().toLowerCase();
}
