import { isKeysealError, KeysealError } from '@keyseal/core';
import type { FieldDefinition } from '../../fields/types.js';
import type { UntypedLicense } from '../../license/read.js';
import type { ProductDefinition } from '../../product/types.js';
import { readUnverified } from '../unverified.js';
import { guessFields } from './fields.js';
import type { Guess } from './fields.js';
import { suggestsCollection } from './names.js';
import { proposeTerms } from './terms.js';

const FILES_NAMED = 5;

export interface DeriveOrder {
  /** Licenses of one product. The more there are, the better the types. Their signatures are not checked. */
  files: ReadonlyArray<{ name: string; content: string | Uint8Array }>;
  /** Exactly as the app passes it for the UID. A QLicense license does not say, so without it the result's is empty. */
  appName?: string;
}

export interface DerivedProduct {
  product: ProductDefinition;
  /** What was assumed, and what the vendor should check. */
  notes: string[];
}

/**
 * Proposes the product that fits existing licenses.
 *
 * @example
 * const { product, notes } = deriveProduct({ appName: 'Studio', files: [{ name, content: readFileSync(name) }] });
 */
export function deriveProduct({ files, appName }: DeriveOrder): DerivedProduct {
  const { licenses, notes } = licensesIn(files);
  const guess = guessFields(licenses.map(({ root }) => root));
  const named = licenses.find(({ head }) => head.appName !== undefined)?.head.appName;
  const qlicense = licenses.some(({ head }) => head.appName === undefined);
  const acceptUnknownType = licenses.some(({ typeIsUnknown }) => typeIsUnknown);
  if (qlicense) notes.push(...proposeTerms(guess, licenses));
  if (acceptUnknownType) {
    notes.push(
      "A license has the Type Unknown. The product accepts that: for the license's UID, or on any computer if it has none. If your app refuses such licenses, turn that off (acceptUnknownType).",
    );
  }
  const product = {
    appName: appName ?? named ?? '',
    licenseClass: licenses[0]?.head.licenseClass ?? '',
    ...(qlicense && { qlicense }),
    ...(acceptUnknownType && { acceptUnknownType }),
    fields: guess.fields,
  };
  return { product, notes: [...notes, ...doubtsAbout(guess)] };
}

/** The licenses of the class that most of the files have. */
function licensesIn(files: DeriveOrder['files']): { licenses: UntypedLicense[]; notes: string[] } {
  const classes = new Map<string, UntypedLicense[]>();
  const unread: Array<{ name: string; error: KeysealError }> = [];
  for (const { name, content } of files) {
    try {
      for (const license of readUnverified(content, (untyped) => untyped)) {
        const { licenseClass } = license.head;
        if (!classes.has(licenseClass)) classes.set(licenseClass, []);
        classes.get(licenseClass)?.push(license);
      }
    } catch (error) {
      if (!isKeysealError(error)) throw error;
      unread.push({ name, error });
    }
  }
  const [most, ...others] = [...classes].sort(([, left], [, right]) => right.length - left.length);
  if (!most) {
    const [first] = unread;
    if (!first) throw new KeysealError('not-a-license', 'There is no license to derive from. Give at least one.');
    if (files.length === 1) throw first.error;
    throw new KeysealError(first.error.code, `None of the files can be read. ${first.name}: ${first.error.message}`);
  }
  const notes = [
    ...unread.slice(0, FILES_NAMED).map(({ name, error }) => `${name} was left out: ${error.message}`),
    ...(unread.length > FILES_NAMED ? [`${unread.length} files were left out in all.`] : []),
    ...others.map(
      ([name, { length }]) => `The class ${name} (${length} of the licenses) was left out. Derive it on its own.`,
    ),
  ];
  return { licenses: most[1], notes };
}

function doubtsAbout({ fields, texts }: Guess): string[] {
  const doubt = (
    message: string,
    test: (field: FieldDefinition, seen: string[], name: string) => boolean,
  ): string[] => {
    const names = [...texts].flatMap(([name, seen]) => {
      const field = fields[name] as FieldDefinition;
      return !('term' in field) && test(field, seen.filter(Boolean), name) ? [name] : [];
    });
    return names.length > 0 ? [`${names.join(', ')}: ${message}`] : [];
  };
  const allLike = (pattern: RegExp) => (field: FieldDefinition, seen: string[]) =>
    field.type === 'string' && seen.length > 0 && seen.every((text) => pattern.test(text));
  return [
    ...doubt(
      'kept as text. If your class has an enum there, list its values, because .NET refuses a license with any other word.',
      (field, seen) => !('format' in field) && allLike(/^[A-Z][A-Za-z]*\d?$/)(field, seen),
    ),
    ...doubt(
      'kept as text. If your class has a [Flags] enum there, make it a list with the layout "spaced" and its choices, because .NET refuses a license with a comma or another word in it.',
      (field, seen, name) =>
        allLike(/^[A-Z]\w*( [A-Z]\w*)*$/)(field, seen) &&
        seen.some((text) => text.includes(' ')) &&
        (suggestsCollection(name) || seen.includes('None')),
    ),
    ...doubt(
      'kept as text, since a text can look like a number. If your class has a number there, change the type.',
      (field, seen) => !('format' in field) && allLike(/^-?\d+(\.\d+)?$/)(field, seen),
    ),
    ...doubt(
      'read as text, and issued only as a whole number. If your class has an int there, make it a whole number; if a string, remove its format.',
      (field, seen) => 'format' in field && allLike(/^-?\d{1,15}$/)(field, seen),
    ),
    ...doubt('taken for flags. Add the names that these licenses do not use.', ({ type }) => type === 'list'),
    ...doubt(
      'empty in every license, so the type is not known. If it is a list, say so, with the name of its items.',
      (_, seen) => seen.length === 0,
    ),
  ];
}
