import { fieldLabel } from '@keyseal/licensing/model';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing/model';
import type { ReactElement } from 'react';
import { Field, TextField } from '../controls/field.js';
import type { TextFieldProps } from '../controls/field.js';
import { useStyles } from '../theme/styles.js';
import { Checkbox, RadioGroup } from './choice.js';
import { readDraft, typedText, withEdition, withField } from './draft.js';
import type { IssueDraft } from './draft.js';
import { ISSUING_STYLES } from './styles.js';

export const DATE_INPUT = { type: 'date', max: '9999-12-31' } as const;

const INPUTS: Record<string, Partial<TextFieldProps>> = {
  integer: { inputMode: 'numeric' },
  decimal: { inputMode: 'decimal' },
  date: DATE_INPUT,
  datetime: { placeholder: 'YYYY-MM-DD hh:mm' },
  list: { rows: 2, placeholder: 'One on each line' },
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
  if (field.type === 'boolean') {
    return <Checkbox {...labelled} checked={value === 'true'} onChange={(on) => onChange(String(on))} />;
  }
  if (field.type !== 'enum')
    return <TextField {...labelled} {...INPUTS[field.type]} value={value} onChange={onChange} />;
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

function byCategory({ fields }: ProductDefinition): Map<string, Array<[string, FieldDefinition]>> {
  const groups = new Map<string, Array<[string, FieldDefinition]>>();
  for (const [name, field] of Object.entries(fields)) {
    const category = field.category ?? 'Features';
    groups.set(category, [...(groups.get(category) ?? []), [name, field]]);
  }
  return groups;
}
