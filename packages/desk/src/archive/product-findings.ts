import { productName } from '@keyseal/licensing';
import { differencesOf } from '../products/differences.js';
import { comesFrom } from '../products/join.js';
import { definitionIn, recordOf } from '../products/record.js';
import type { ProductRecord } from '../products/record.js';
import type { ProductRow } from '../storage/version-2/teams.js';
import type { Meeting } from './merge-rows.js';
import type { AnyRow } from './pieces.js';
import type { Findings } from './report.js';

export function productIn(row: AnyRow): ProductRecord {
  return recordOf(row as unknown as ProductRow);
}

export function productComesBack({ own, incoming }: Meeting): boolean {
  return !productIn(incoming).removed && (!own || productIn(own).removed);
}

export function productFindings(meeting: Meeting): Partial<Findings> {
  const [saved, own] = [productIn(meeting.incoming), meeting.own && productIn(meeting.own)];
  const kept = productIn(meeting.kept ?? meeting.incoming);
  const name = productName(definitionIn(kept));
  if (productComesBack(meeting)) return { comesBack: [`The product ${name}${own ? ', which was removed here' : ''}.`] };
  if (!own || own.removed) return {};
  if (saved.removed) return { differences: [`The product ${name} is removed in the backup, and stays here.`] };
  const found = differencesOf(definitionIn(own), definitionIn(saved), ['here', 'in the backup']);
  const sentences = found.map(({ sentence }) => sentence).join(' ');
  if (found.length === 0) return {};
  if (kept.file !== own.file) return { comesBack: [`The backup's later version of ${name}. ${sentences}`] };
  const isSetAside = !comesFrom(own, saved) && kept.copies.some(({ file, settled }) => file === saved.file && !settled);
  const which = isSetAside
    ? `The backup has another version of ${name}, which is set aside for you to choose.`
    : `The backup has an earlier version of ${name}.`;
  return { differences: [`${which} ${sentences}`] };
}
