// No shop has a column for the UID, so it comes in a note, a custom field or metadata, among other text.
import { isUid, parseUid } from '@keyseal/licensing';

const NOTE_TITLE =
  /note|comment|custom(?!er)|meta|reference|propert|passthrough|uid|machine|device|hardware|computer|request|activation/i;
const REQUEST = /KEYSEAL\W{0,3}REQUEST/;
const FOUR_GROUPS = /(?<![\w\p{Pd}])[a-z\d]{1,7}(?:\p{Pd}[a-z\d]{1,7}){3}(?![\w\p{Pd}])/giu;
/** Hardly any UID is shorter, and a date or a phone number is. */
const SHORTEST_UID = 22;
const LONGEST_NOTE = 20_000;

export function mayHoldNotes(title: string): boolean {
  return NOTE_TITLE.test(title);
}

/** The different UIDs in a text, or the text itself if it holds an activation request. */
export function machinesIn(note: string): string[] {
  // As JSON escapes line breaks.
  const text = note.slice(0, LONGEST_NOTE).replace(/\\[nr]/g, '\n');
  if (REQUEST.test(text)) return [text];
  const found = (text.match(FOUR_GROUPS) ?? []).filter(
    (groups) => groups.length >= SHORTEST_UID && !isProse(groups) && /[a-z]/i.test(groups) && isUid(groups),
  );
  return [...new Set(found.map(parseUid))];
}

/** Such as please-bring-after-dinner. A rare UID has no digit either, but it is in capitals. */
function isProse(groups: string): boolean {
  return /[a-z]/.test(groups) && !/\d/.test(groups);
}
