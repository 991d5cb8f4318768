import { fold } from '../ledger/fold.js';

const LANGUAGES = ['en', 'de', 'de-AT', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'da', 'pl', 'ru', 'tr'];

let names: Array<[name: string, month: number]> | undefined;
let weekdays: string[] | undefined;

/** The month that a folded name or abbreviation stands for, if all languages agree. */
export function monthNamed(word: string): number | undefined {
  names ??= [['mrz', 3], ...LANGUAGES.flatMap(namesIn)];
  const months = new Set(names.filter(([name]) => name.startsWith(word)).map(([, month]) => month));
  return word.length >= 3 && months.size === 1 ? [...months][0] : undefined;
}

function namesIn(language: string): Array<[string, number]> {
  const format = new Intl.DateTimeFormat(language, { day: 'numeric', month: 'long', timeZone: 'UTC' });
  return Array.from({ length: 12 }, (_, month) => {
    const name = format.formatToParts(Date.UTC(2001, month, 15)).find(({ type }) => type === 'month')?.value;
    return [fold(name ?? ''), month + 1];
  });
}

/** Whether a folded word is the name of a weekday, or the start of one. */
export function isWeekday(word: string = ''): boolean {
  weekdays ??= LANGUAGES.flatMap((language) =>
    (['long', 'short'] as const).flatMap((weekday) => {
      const format = new Intl.DateTimeFormat(language, { weekday, timeZone: 'UTC' });
      return Array.from({ length: 7 }, (_, day) => fold(format.format(Date.UTC(2001, 0, day + 1))));
    }),
  );
  return word.length >= 2 && weekdays.some((name) => name.startsWith(word));
}
