import { describeLength, editionTerm, fieldLabel } from '@keyseal/licensing/model';
import type { FieldTerm, ProductDefinition } from '@keyseal/licensing/model';
import type { ReactElement } from 'react';
import { TextField } from '../controls/field.js';
import type { TextFieldProps } from '../controls/field.js';
import { useStyles } from '../theme/styles.js';
import { DateField } from './checked-fields.js';
import { Checkbox } from './choice.js';
import { hasDefaultTerm, withDefaultTerm } from './default-term.js';
import { readDraft, termSlip, withTrial } from './draft.js';
import type { IssueDraft } from './draft.js';
import type { DraftProps } from './fields.js';
import { DATE_TERMS } from './slips.js';
import { ISSUING_STYLES } from './styles.js';

/** Binds a text box to one term. */
export function termProps(
  { product, draft, onChange }: DraftProps,
  name: keyof IssueDraft['terms'],
): Pick<TextFieldProps, 'value' | 'onChange'> {
  return {
    value: draft.terms[name],
    onChange(text) {
      const next = { ...draft, terms: { ...draft.terms, [name]: text } };
      onChange(name === 'starts' && draft.edition && hasDefaultTerm(draft) ? withDefaultTerm(product, next) : next);
    },
  };
}

/** Adds to a term's hint the field that it fills too. */
export function hintFor({ fields }: ProductDefinition, term: FieldTerm, hint?: string): string | undefined {
  const found = Object.entries(fields).find(([, field]) => 'term' in field && field.term === term);
  return found ? `${hint ? `${hint}. ` : ''}Also fills ${fieldLabel(...found)}` : hint;
}

/** When, and for which versions, a license applies. */
export function TermsInputs(props: DraftProps): ReactElement {
  useStyles(ISSUING_STYLES);
  const { product, draft, onChange } = props;
  const { termsError } = readDraft(product, draft);
  const length = hasDefaultTerm(draft) && editionTerm(product, draft.edition);
  const date = (name: keyof typeof DATE_TERMS, label: string, hint?: string): ReactElement => (
    <DateField
      label={label}
      hint={hint}
      what={DATE_TERMS[name]}
      accepted={draft.recorded?.[name]}
      {...termProps(props, name)}
    />
  );
  return (
    <>
      <div className="ks-inputs">
        {date('starts', 'Starts', hintFor(product, 'starts', 'Empty: at once'))}
        {date(
          'expires',
          'Expires',
          hintFor(product, 'expires', length ? `${draft.edition}'s term: ${describeLength(length)}` : 'Empty: never'),
        )}
        <TextField
          label="Grace days"
          hint="Extra days after expiry"
          inputMode="numeric"
          {...termProps(props, 'graceDays')}
        />
        <TextField label="Versions" hint="Such as 2.x. Empty: all" {...termProps(props, 'versions')} />
        {date('updatesUntil', 'Updates until', 'Covers builds to this date')}
        <div className="ks-beside-input">
          <Checkbox
            label="Trial extension"
            checked={draft.trial}
            onChange={(on) => onChange(withTrial(product, draft, on))}
          />
        </div>
      </div>
      {termsError && !termSlip(draft) && (
        <p className="ks ks-error" role="alert">
          {termsError}
        </p>
      )}
    </>
  );
}
