import type { ProductDefinition } from '@keyseal/licensing';
import { withAdditions } from './additions.js';
import { definitionIn, digestOf, revise } from './record.js';
import type { ProductRecord, SetAsideCopy } from './record.js';

/**
 * What the ledger holds after `incoming` has met its `own`: the later version. Where neither comes from the other,
 * its own, with what only a colleague's has; theirs is set aside whole, for the team to decide.
 */
export function joinRecords(own: ProductRecord, incoming: ProductRecord, fromBackup = false): ProductRecord {
  const chosen = choose(own, incoming, fromBackup);
  const { fields, licenseClass } = definitionIn(chosen);
  const both = [own, incoming];
  const ancestors = union(both.flatMap((record) => [...record.ancestors, record.revision]));
  return {
    ...chosen,
    ancestors: ancestors.filter((revision) => revision !== chosen.revision),
    copies: joinCopies([own, incoming, chosen].flatMap(({ copies }) => copies)),
    takenOut: {
      fields: union(both.flatMap(({ takenOut }) => takenOut.fields)).filter((name) => !Object.hasOwn(fields, name)),
      classes: union(both.flatMap(({ takenOut }) => takenOut.classes)).filter((name) => name !== licenseClass),
    },
  };
}

/** Whether `record` is `other`, or was made from it. */
export function comesFrom(record: ProductRecord, other: ProductRecord): boolean {
  return record.revision === other.revision || record.ancestors.includes(other.revision);
}

function choose(own: ProductRecord, incoming: ProductRecord, fromBackup: boolean): ProductRecord {
  // A restore removes nothing, and is the way back for a product that was removed by mistake.
  if (fromBackup && own.removed !== incoming.removed) {
    if (!own.removed) return comesFrom(incoming, own) ? revise(own, definitionIn(own)) : own;
    return revise(own, definitionIn(comesFrom(own, incoming) ? own : incoming));
  }
  if (comesFrom(own, incoming)) return own;
  if (comesFrom(incoming, own)) return incoming;
  if (own.file === incoming.file && own.removed === incoming.removed) return own;
  if (onceWas(own, incoming)) return own;
  if (onceWas(incoming, own)) return incoming;
  if (own.removed || incoming.removed) return incoming.removed ? own : incoming;
  const { revision, file, savedAt, savedBy } = incoming;
  const kept = fromBackup ? own : withTheirAdditions(own, incoming);
  return { ...kept, copies: [{ revision, file, savedAt, savedBy, settled: false }] };
}

/** A product file from before the ledger held products has no ancestors, and is known by its content. */
function onceWas(record: ProductRecord, other: ProductRecord): boolean {
  const content = `${digestOf(other.file)}.`;
  return other.ancestors.length === 0 && !record.removed && record.ancestors.some((old) => old.startsWith(content));
}

function withTheirAdditions(own: ProductRecord, incoming: ProductRecord): ProductRecord {
  const theirs = definitionIn(incoming);
  const fields = Object.entries(theirs.fields).filter(([name]) => !own.takenOut.fields.includes(name));
  const offered: ProductDefinition = { ...theirs, fields: Object.fromEntries(fields) };
  const widened = revise(own, withAdditions(definitionIn(own), offered));
  return widened.file === own.file ? own : widened;
}

function joinCopies(all: readonly SetAsideCopy[]): SetAsideCopy[] {
  const byFile = new Map<string, SetAsideCopy>();
  for (const copy of all) {
    const known = byFile.get(copy.file) ?? copy;
    byFile.set(copy.file, { ...known, settled: known.settled || copy.settled });
  }
  return [...byFile.values()];
}

function union(names: readonly string[]): string[] {
  return [...new Set(names)];
}
