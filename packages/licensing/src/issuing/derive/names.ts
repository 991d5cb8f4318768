// What the name of a C# property suggests about it.
import type { FieldDefinitions, FieldTerm } from '../../fields/types.js';

const END =
  /expir|\bexp\b|\b(end|ends|until|till|thru|through|deadline)\b|\b(valid|date|active) to\b|not after|validity|\bdue\b|ablauf|ltig bis|vencim|caduc|scadenz|到期|过期|有效期/;
const START = /\b(start|starts|begin|begins|from)\b|not before|effective|ltig ab|开始|生效/;
/** A date for something less than the whole license. */
const SIDE_MATTER = /support|maint|update|upgrade|warrant|password|card|cert|grace|promo|discount/;
const TRIAL = /trial|demo|\beval/;
const CUSTOMERS = [
  /^(license )?(customer|client|licensee|licensed to|registered to|issued to|owner|holder)( full)?( name)?$/,
  /^(customer |client |owner )?(company|organi[sz]ation)( name)?$/,
  /^(full )?name$/,
];

/** XmlSerializer writes a space in a name as `_x0020_`. */
export function decodedName(name: string): string {
  return name.replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function wordsOf(name: string): string {
  return decodedName(name)
    .replace(/(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1$3 $2$4')
    .replace(/\P{L}+/gu, ' ')
    .trim()
    .toLowerCase();
}

/** How well a name fits a term: 0 not at all, and more is better. */
export function termScore(term: FieldTerm, name: string): number {
  const words = wordsOf(name);
  if (term === 'customer') return [...CUSTOMERS].reverse().findIndex((pattern) => pattern.test(words)) + 1;
  if (SIDE_MATTER.test(words)) return 0;
  if (term === 'email') return /\b(e ?)?mail( address)?$/.test(words) ? 1 : 0;
  if (term === 'starts') return START.test(words) && !TRIAL.test(words) ? 1 : 0;
  if (START.test(words)) return 0;
  if (TRIAL.test(words)) return END.test(words) ? 2 : 1;
  if (!END.test(words)) return 0;
  // Of ExpiryDate and CloudExpiryDate, the shorter is for the whole license.
  return (
    3 +
    1 /
      words
        .replace(/licen[sc]e |date ?|time/g, '')
        .trim()
        .split(' ').length
  );
}

/** For a boolean field, the value with which the date field of this name counts. */
export function switchValue(name: string, dateName: string): boolean | undefined {
  const words = wordsOf(name);
  if (SIDE_MATTER.test(words)) return undefined;
  if (/perpetual|permanent|life ?time|forever|\b(never|no|non|not) expir|^(is )?unlimited( time)?$/.test(words))
    return false;
  if (
    /^(is|has|can|use|enable|check|will|does)? ?(expir(es?|y|ation|able)|time limit(ed)?)( date)?( enabled)?$/.test(
      words,
    )
  )
    return true;
  return TRIAL.test(words) && TRIAL.test(wordsOf(dateName)) ? true : undefined;
}

/** Whether the app may end a license, or a part of it, by this field. */
export function suggestsTimeLimit(name: string): boolean {
  return [END, TRIAL, /\b(days|months|period|duration)\b/].some((pattern) => pattern.test(wordsOf(name)));
}

export function suggestsIdentifier(name: string): boolean {
  return /\b(version|release|build|serial|code|id|zip|postcode|phone|fax|key|name|ref|reference|(?<!max )(number|no|nr))$/.test(
    wordsOf(name),
  );
}

export function suggestsQuantity(name: string): boolean {
  return /\b(max|maximum|min|count|limit|num|number of|quantity|qty|total|size|age|seats|users|connections|days|months|years|hours|price|amount|cost|rate|fee|discount|quota|credits)\b/.test(
    wordsOf(name),
  );
}

export function suggestsCollection(name: string): boolean {
  return /(?<!s|u)s$|list$|collection$/.test(wordsOf(name));
}

/** A date field that looks like the license's expiry, in a product where no field stands for that. */
export function unenforcedExpiry(fields: FieldDefinitions): string | undefined {
  const entries = Object.entries(fields);
  if (entries.some(([, field]) => 'term' in field && field.term === 'expires')) return undefined;
  return entries.find(([name, { type }]) => type.startsWith('date') && termScore('expires', name) >= 3)?.[0];
}
