import { Button, TextField } from '@keyseal/react';
import { FieldInput } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { lengthDraft } from '../ledger/length-draft.js';
import { LengthInput } from '../ledger/length-input.js';
import { shapeOf } from './draft.js';
import type { EditionDraft, FieldDraft, Preset } from './draft.js';
import type { EditorProps } from './fields.js';

export function EditionsEditor({ draft: { editions, fields }, onChange }: EditorProps): ReactElement {
  const [added, setAdded] = useState<string>();
  const edit = (id: string, change: Partial<EditionDraft>): void =>
    onChange({ editions: editions.map((edition) => (edition.id === id ? { ...edition, ...change } : edition)) });

  function add(): void {
    const id = crypto.randomUUID();
    setAdded(id);
    onChange({ editions: [...editions, { id, name: '', values: {}, term: lengthDraft() }] });
  }

  return (
    <>
      {editions.map(({ id, name, values, term }, index) => (
        <div key={id} role="group" aria-label={`Edition ${index + 1}`} className="field-editor">
          <div className="ks-row ks-spread bottom">
            <TextField
              required
              autoFocus={id === added}
              label="Edition name"
              value={name}
              onChange={(text) => edit(id, { name: text })}
            />
            <Button variant="quiet" onClick={() => onChange({ editions: editions.filter((other) => other.id !== id) })}>
              Remove
            </Button>
          </div>
          <PresetInputs fields={fields} values={values} onChange={(next) => edit(id, { values: next })} />
          <LengthInput
            label="Default term"
            hint="For new licenses and renewals. Empty: no expiry."
            value={term}
            onChange={(next) => edit(id, { term: next })}
          />
        </div>
      ))}
      <div>
        <Button onClick={add}>Add edition</Button>
      </div>
    </>
  );
}

export function TrialEditor({ draft, onChange }: EditorProps): ReactElement {
  return (
    <>
      <div className="ks-inputs">
        <TextField
          label="Trial days"
          hint="Empty: no trial"
          inputMode="numeric"
          value={draft.trialDays}
          onChange={(trialDays) => onChange({ trialDays })}
        />
      </div>
      {draft.trialDays.trim() && (
        <PresetInputs
          fields={draft.fields}
          values={draft.trialValues}
          onChange={(trialValues) => onChange({ trialValues })}
        />
      )}
    </>
  );
}

function PresetInputs({
  fields,
  values,
  onChange,
}: {
  fields: FieldDraft[];
  values: Preset;
  onChange: (values: Preset) => void;
}): ReactElement {
  return (
    <div className="ks-inputs bottom">
      {fields
        .filter(({ id, term }) => !term || values[id])
        .map((field) => (
          <FieldInput
            key={field.id}
            label={field.label || field.name || 'Unnamed field'}
            field={{ ...shapeOf(field), optional: true }}
            value={values[field.id] || (field.type === 'boolean' ? field.default : '')}
            onChange={(text) => onChange({ ...values, [field.id]: text })}
          />
        ))}
    </div>
  );
}
