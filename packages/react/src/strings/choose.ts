import { de } from './de.js';
import { en } from './en.js';
import type { AllStrings, Strings } from './en.js';
import { createText } from './text.js';
import type { Text } from './text.js';
import { zhHans } from './zh-hans.js';

/** Some of the strings. The rest keep their wording. */
export type StringOverrides = {
  [Key in keyof Strings]?: AllStrings[Key] extends string ? string : Partial<AllStrings[Key]>;
};

/** Overrides by language tag. A language that does not ship is added, with English for what it lacks. */
export type StringsByLanguage = Readonly<Record<string, StringOverrides>>;

const SHIPPED: StringsByLanguage = { en, de, 'zh-Hans': zhHans };

/** The strings of the first preferred language that has some. */
export function chooseText(preferred: readonly string[], overrides: StringsByLanguage = {}): Text {
  const tables = [...Object.entries(SHIPPED), ...Object.entries(overrides)];
  const tablesFor = (locale: Intl.Locale): StringOverrides[] => {
    const fitting = tables.filter(([tag]) => writtenLanguage(parseTag(tag)) === writtenLanguage(locale));
    // Where tables are given for several regions, the user's own has the last word.
    const exact = fitting.filter(([tag]) => parseTag(tag)?.region && parseTag(tag)?.baseName === locale.baseName);
    return [...fitting, ...exact].map(([, table]) => table);
  };
  const english = new Intl.Locale('en');
  const chosen = preferred.map(parseTag).find((locale) => locale && tablesFor(locale).length > 0) ?? english;
  const strings = [...(overrides.en && !isShipped(chosen) ? [overrides.en] : []), ...tablesFor(chosen)];
  return createText(strings.reduce<AllStrings>(merge, en), chosen.baseName);
}

function isShipped(locale: Intl.Locale): boolean {
  return Object.keys(SHIPPED).some((tag) => writtenLanguage(parseTag(tag)) === writtenLanguage(locale));
}

function parseTag(tag: string): Intl.Locale | undefined {
  try {
    return new Intl.Locale(tag.replace('_', '-'));
  } catch {
    return undefined;
  }
}

/** Tells Simplified Chinese from Traditional, and takes Austria's German for German. */
function writtenLanguage(locale: Intl.Locale | undefined): string {
  const { language, script } = locale?.maximize() ?? {};
  return `${language}-${script}`;
}

function merge(base: AllStrings, overrides: StringOverrides): AllStrings {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  const merged = given.map(([key, value]) => [
    key,
    typeof value === 'string' ? value : { ...(base[key as keyof Strings] as object), ...value },
  ]);
  return { ...base, ...Object.fromEntries(merged) };
}
