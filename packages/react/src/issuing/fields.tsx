import { fieldLabel } from '@keyseal/licensing/model';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing/model';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { Field, TextField } from '../controls/field.js';
import type { TextFieldProps } from '../controls/field.js';
import { useStyles } from '../theme/styles.js';
import { CheckedField, DATE_INPUT } from './checked-fields.js';
import { Checkbox, RadioGroup } from './choice.js';
import { formFields, readDraft, typedText, withEdition, withField } from './draft.js';
import type { IssueDraft } from './draft.js';
import { fieldSlip } from './slips.js';
import { ISSUING_STYLES } from './styles.js';

const INPUTS: Record<string, Partial<TextFieldProps>> = {
  integer: { inputMode: 'numeric' },
  decimal: { inputMode: 'decimal' },
  list: { rows: 2, placeholder: 'One on each line' },
};

const PLACEHOLDERS: Record<string, string> = {
  integer: 'A whole number',
  guid: 'A GUID',
  duration: 'Such as 30.00:00:00',
};

export interface FieldInputProps {
  label: string;
  hideLabel?: boolean;
  field: FieldDefinition;
  /** As `parseFieldValue` reads it. */
  value: string;
  error?: string;
  onChange: (value: string) => void;
}

/** The control that fits a field's type. */
export function FieldInput({ field, value, onChange, ...labelled }: FieldInputProps): ReactElement {
  const [first] = useState(value);
  if (field.type === 'date' || field.type === 'datetime') {
    const input = field.type === 'date' ? DATE_INPUT : { placeholder: 'YYYY-MM-DD hh:mm' };
    return (
      <CheckedField {...labelled} {...input} {...{ value, onChange }} accepted={first} slip={fieldSlip(field, value)} />
    );
  }
  if (field.type === 'boolean') {
    return <Checkbox {...labelled} checked={value === 'true'} onChange={(on) => onChange(String(on))} />;
  }
  if (field.type === 'list' && field.layout === 'spaced' && field.choices) {
    return <Flags label={labelled.label} choices={field.choices} value={value} onChange={onChange} />;
  }
  if (field.type !== 'enum') return <TextField {...labelled} {...inputFor(field)} value={value} onChange={onChange} />;
  const listed = field.values.includes(value);
  return (
    <Field {...labelled}>
      {(control) => (
        <select {...control} value={listed ? value : ''} onChange={(event) => onChange(event.target.value)}>
          {(field.optional || !listed) && <option value="">Not set</option>}
          {field.values.map((option) => (
            <option key={option} value={option}>
              {option}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

function inputFor(field: FieldDefinition): Partial<TextFieldProps> | undefined {
  if (field.type === 'list' && field.choices) return { ...INPUTS.list, hint: `Of ${field.choices.join(', ')}` };
  if (field.type === 'list' && field.format === 'any') return { rows: 3, placeholder: 'One JSON object on each line' };
  return field.type === 'string' ? { placeholder: PLACEHOLDERS[field.format ?? ''] } : INPUTS[field.type];
}

type FlagsProps = Pick<FieldInputProps, 'label' | 'value' | 'onChange'> & { choices: readonly string[] };

function Flags({ label, choices, value, onChange }: FlagsProps): ReactElement {
  const chosen = value.split('\n').filter(Boolean);
  const all = [...new Set([...choices, ...chosen])];
  const set = (flag: string, on: boolean): void =>
    onChange(all.filter((other) => (other === flag ? on : chosen.includes(other))).join('\n'));
  return (
    <fieldset className="ks ks-group">
      <legend>{label}</legend>
      <div className="ks-choices">
        {all.map((flag) => (
          <Checkbox key={flag} label={flag} checked={chosen.includes(flag)} onChange={(on) => set(flag, on)} />
        ))}
      </div>
    </fieldset>
  );
}

export interface DraftProps {
  product: ProductDefinition;
  draft: IssueDraft;
  onChange: (draft: IssueDraft) => void;
}

/** The product's editions, and its fields by category. */
export function FeatureInputs({ product, draft, onChange }: DraftProps): ReactElement {
  useStyles(ISSUING_STYLES);
  const { fieldErrors } = readDraft(product, draft);
  const editions = Object.keys(product.editions ?? {});
  return (
    <>
      {editions.length > 0 && (
        <RadioGroup
          label="Edition"
          options={[...editions.map((name) => [name, name] as const), ['', 'Custom']]}
          value={editions.includes(draft.edition) ? draft.edition : ''}
          onChange={(edition) => onChange(edition ? withEdition(product, draft, edition) : { ...draft, edition })}
        />
      )}
      {[...byCategory(product)].map(([category, fields]) => (
        <fieldset key={category} className="ks ks-group ks-category">
          <legend>{category}</legend>
          <div className="ks-stack">
            {[true, false]
              .map((features) => fields.filter(([, { type }]) => (type === 'boolean') === features))
              .filter((part) => part.length > 0)
              .map((part, index) => (
                <div key={index} className="ks-inputs">
                  {part.map(([name, field]) => (
                    <FieldInput
                      key={name}
                      label={fieldLabel(name, field)}
                      field={field}
                      value={typedText(draft, name, field)}
                      error={fieldErrors.get(name)}
                      onChange={(text) => onChange(withField(product, draft, name, text))}
                    />
                  ))}
                </div>
              ))}
          </div>
        </fieldset>
      ))}
    </>
  );
}

function byCategory(product: ProductDefinition): Map<string, Array<[string, FieldDefinition]>> {
  const groups = new Map<string, Array<[string, FieldDefinition]>>();
  for (const [name, field] of formFields(product)) {
    const category = field.category ?? 'Features';
    groups.set(category, [...(groups.get(category) ?? []), [name, field]]);
  }
  return groups;
}
