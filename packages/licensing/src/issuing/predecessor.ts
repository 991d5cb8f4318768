import { pathOf, RESERVED_NAMES } from '../fields/path.js';
import type { FieldDefinitions, FieldValues } from '../fields/types.js';
import { ownText } from '../license/parts.js';
import { readFields } from '../license/read-fields.js';
import type { Terms } from '../license/types.js';
import { localNameOf, partOf } from './content.js';
import type { Part } from './content.js';
import { readUnverified } from './unverified.js';

export interface Predecessor {
  /** Its signature is NOT checked. Take it from your own records, or verify it first. */
  text: string;
  /** The fields that go back to their defaults, and the names of undescribed elements to leave out. */
  without?: readonly string[];
}

export interface Inheritance {
  /** All of its content but what the license format itself defines. */
  body: Part;
  uid: string;
  uidAsWritten: string;
  /** Those that it states outside its fields. */
  terms: Terms;
  /** The fields that are not carried over as they stand. */
  reset: ReadonlySet<string>;
  read(fields: FieldDefinitions): Partial<FieldValues>;
}

export function inherit({ text, without = [] }: Predecessor, fields: FieldDefinitions): Inheritance {
  const [untyped] = readUnverified(text, (read) => read);
  const { head, root, children } = untyped;
  const entries = Object.entries(fields);
  const described = new Set(entries.map(([name, field]) => pathOf(name, field).steps[0]?.name));
  const dropped = new Set([...RESERVED_NAMES, ...without.filter((name) => !described.has(name))]);
  const body = partOf(root);
  body.content = body.content.filter((item) =>
    typeof item === 'string' ? item.trim() : !dropped.has(localNameOf(item)),
  );

  // A default that the license only implied is written out, for apps that have another.
  const implied = entries.filter(([name, field]) => field.default !== undefined && !field.xml && !children.has(name));
  const [uidElement] = children.get('UID') ?? [];
  return {
    body,
    uid: head.uid,
    uidAsWritten: uidElement ? ownText(uidElement) : '',
    terms: head.terms,
    reset: new Set([...without, ...implied.map(([name]) => name)]),
    read: (wanted) => readFields(wanted, untyped),
  };
}
