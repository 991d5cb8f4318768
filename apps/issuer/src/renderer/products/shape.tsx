// The controls that tie a field to a term, and to a property of a C# class.
import type { FieldTerm, FieldType, TextFormat } from '@keyseal/licensing/model';
import { TextField } from '@keyseal/react';
import type { ReactElement } from 'react';
import { Select } from '../parts/inputs.js';
import type { FieldDraft } from './draft.js';

export const TERM_NAMES: Record<FieldTerm, string> = {
  expires: 'The expiry',
  starts: 'The start date',
  customer: 'The customer',
  email: "The customer's email",
};

const TERMS: Partial<Record<FieldType, FieldTerm[]>> = {
  string: ['customer', 'email'],
  date: ['expires', 'starts'],
  datetime: ['expires', 'starts'],
};

export const FORMAT_NAMES: Record<TextFormat, string> = {
  integer: 'Whole number, up to 64 bits',
  decimal: 'Decimal number',
  boolean: 'True or false',
  datetime: 'Date and time',
  guid: 'GUID',
  duration: 'Time span',
  any: 'Text, or an object as JSON',
};

const TEXT_FORMATS = [['', 'Any text'] as const, ...Object.entries(FORMAT_NAMES)];
const FORMATS: Partial<Record<FieldType, ReadonlyArray<readonly [string, string]>>> = {
  string: TEXT_FORMATS,
  list: TEXT_FORMATS,
  date: [
    ['', 'With a time, as usual'],
    ['day', 'The day alone'],
  ],
};

const LAYOUTS = [
  ['', 'Items inside one element'],
  ['repeated', 'Repeated elements'],
  ['spaced', 'Flags: words in one text'],
] as const;

/** What a change of type leaves behind. */
export function shapeFor({ term }: FieldDraft, type: FieldType): Partial<FieldDraft> {
  return { format: '', item: '', layout: '', term: TERMS[type]?.includes(term as FieldTerm) ? term : '' };
}

/** What is set, for the line that folds these controls away. */
export function shapeSummary({ type, xml, format, layout, item }: FieldDraft): string {
  const named = [...(FORMATS[type] ?? []), ...LAYOUTS].filter(([value]) => value && [format, layout].includes(value));
  const parts = [...named.map(([, label]) => label), !layout && item && `<${item}> items`, xml].filter(Boolean);
  return parts.length > 0 ? ` (${parts.join('; ')})` : '';
}

interface ShapeProps {
  field: FieldDraft;
  onChange: (change: Partial<FieldDraft>) => void;
}

export function TermInputs({ field, fields, onChange }: ShapeProps & { fields: FieldDraft[] }): ReactElement | null {
  const terms = TERMS[field.type];
  if (!terms || (field.type === 'string' && field.format)) return null;
  const features = field.term && field.type !== 'string' ? fields.filter(({ type }) => type === 'boolean') : [];
  const conditions = features.flatMap(({ id, name, label }) =>
    [true, false].map(
      (on) => [JSON.stringify({ [id]: on }), `While ${label || name} is ${on ? 'on' : 'off'}`] as const,
    ),
  );
  const several = [JSON.stringify(field.termWhen), 'As several features say'] as const;
  return (
    <div className="two-columns">
      <Select
        label="Stands for"
        hint={field.term ? 'The issue form fills it in from that, and the ledger lists it as that.' : undefined}
        options={[['', 'Nothing else'], ...terms.map((term) => [term, TERM_NAMES[term]] as const)]}
        value={field.term}
        onChange={(term) => onChange({ term })}
      />
      {conditions.length > 0 && (
        <Select
          label="Counts"
          options={[['{}', 'Always'], ...conditions, ...(Object.keys(field.termWhen).length > 1 ? [several] : [])]}
          value={JSON.stringify(field.termWhen)}
          onChange={(chosen) => onChange({ termWhen: JSON.parse(chosen) as FieldDraft['termWhen'] })}
        />
      )}
    </div>
  );
}

export function ShapeInputs({ field, onChange }: ShapeProps): ReactElement {
  const bind = (
    key: 'xml' | 'format' | 'item' | 'layout' | 'values',
  ): { value: string; onChange: (text: string) => void } => ({
    value: field[key],
    onChange: (text) => onChange({ [key]: text }),
  });
  const formats = field.type === 'string' && field.term ? undefined : FORMATS[field.type];
  const isList = field.type === 'list';
  return (
    <div className="two-columns">
      <TextField
        label="Place in the XML"
        hint="Owner/Name is in an object, and @Serial is an attribute."
        placeholder={field.name}
        {...bind('xml')}
      />
      {formats && <Select label={isList ? 'Format of the items' : 'Format'} options={formats} {...bind('format')} />}
      {isList && <Select label="Layout" options={LAYOUTS} {...bind('layout')} />}
      {isList && !field.layout && <TextField label="Item element" placeholder="string" {...bind('item')} />}
      {isList && <TextField rows={3} label="Allowed items, one on each line" hint="Empty: any" {...bind('values')} />}
    </div>
  );
}
