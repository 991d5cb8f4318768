import type { FieldType } from '@keyseal/licensing/model';
import { Button, TextField } from '@keyseal/react';
import { Checkbox, FieldInput } from '@keyseal/react/issuing';
import { useId, useState } from 'react';
import type { ReactElement } from 'react';
import { Select } from '../parts/inputs.js';
import { fieldDraft, shapeOf } from './draft.js';
import type { FieldDraft, Preset, ProductDraft } from './draft.js';
import { shapeFor, ShapeInputs, shapeSummary, TermInputs } from './shape.js';

export const TYPE_NAMES: Record<FieldType, string> = {
  boolean: 'Feature',
  string: 'Text',
  integer: 'Whole number',
  decimal: 'Decimal number',
  enum: 'Choice',
  date: 'Date',
  datetime: 'Date and time',
  list: 'List of texts',
};

export interface EditorProps {
  draft: ProductDraft;
  onChange: (change: Partial<ProductDraft>) => void;
}

export function FieldsEditor({ draft, onChange }: EditorProps): ReactElement {
  const categories = useId();
  const [added, setAdded] = useState<string>();
  const { fields } = draft;
  const [termed] = useState(() => new Set(fields.filter(({ term }) => term).map(({ id }) => id)));

  function add(): void {
    const field = fieldDraft('', { type: 'boolean', category: fields.at(-1)?.category });
    setAdded(field.id);
    onChange({ fields: [...fields, field] });
  }

  function edit(id: string, change: Partial<FieldDraft>): void {
    const edited = fields.map((field) => (field.id === id ? { ...field, ...change } : field));
    if (!change.type) return onChange({ fields: edited });
    // Values of the old type mean nothing in the new one.
    const cleared = (values: Preset): Preset => ({ ...values, [id]: '' });
    const editions = draft.editions.map((edition) => ({ ...edition, values: cleared(edition.values) }));
    onChange({ fields: edited, editions, trialValues: cleared(draft.trialValues) });
  }

  return (
    <>
      {fields.map((field, index) => {
        const text = (
          key: 'name' | 'label' | 'category' | 'values' | 'default',
        ): { value: string; onChange: (value: string) => void } => ({
          value: field[key],
          onChange: (value) => edit(field.id, { [key]: value }),
        });
        return (
          <div key={field.id} role="group" aria-label={`Field ${index + 1}`} className="field-editor">
            <div className="field-editor-main">
              <TextField required autoFocus={field.id === added} label="Name in code" {...text('name')} />
              <TextField label="Label" placeholder={field.name} {...text('label')} />
              <Select
                label="Type"
                options={Object.entries(TYPE_NAMES)}
                value={field.type}
                onChange={(type) =>
                  edit(field.id, { ...shapeFor(field, type as FieldType), type: type as FieldType, default: '' })
                }
              />
              <TextField label="Category" list={categories} {...text('category')} />
              <Button variant="quiet" onClick={() => onChange({ fields: fields.filter((other) => other !== field) })}>
                Remove
              </Button>
            </div>
            {field.type === 'enum' && (
              <TextField required rows={3} label="Choices, one on each line" {...text('values')} />
            )}
            {(draft.qlicense || field.type.startsWith('date') || termed.has(field.id)) && (
              <TermInputs field={field} fields={fields} onChange={(change) => edit(field.id, change)} />
            )}
            <details className="more">
              <summary className="ks-focusable">Default and visibility</summary>
              <div className="ks-inputs">
                <FieldInput
                  label={field.type === 'boolean' ? 'On by default' : 'Default'}
                  field={{ ...shapeOf(field), optional: true }}
                  {...text('default')}
                />
                <Checkbox
                  label="May be left empty"
                  checked={field.optional}
                  onChange={(optional) => edit(field.id, { optional })}
                />
                <Checkbox
                  label="Shown to the customer"
                  checked={field.showInInfo}
                  onChange={(showInInfo) => edit(field.id, { showInInfo })}
                />
              </div>
            </details>
            <details className="more">
              <summary className="ks-focusable">Format and place in the license{shapeSummary(field)}</summary>
              <ShapeInputs field={field} onChange={(change) => edit(field.id, change)} />
            </details>
          </div>
        );
      })}
      <datalist id={categories}>
        {[...new Set(fields.map(({ category }) => category))].map(
          (category) => category && <option key={category} value={category} />,
        )}
      </datalist>
      <div>
        <Button onClick={add}>Add field</Button>
      </div>
    </>
  );
}
