import { fieldLabel } from '@keyseal/licensing/model';
import type { FieldTerm, ProductDefinition } from '@keyseal/licensing/model';
import type { ReactElement } from 'react';
import { TextField } from '../controls/field.js';
import type { TextFieldProps } from '../controls/field.js';
import { useStyles } from '../theme/styles.js';
import { Checkbox } from './choice.js';
import { readDraft, withTrial } from './draft.js';
import type { IssueDraft } from './draft.js';
import { DATE_INPUT } from './fields.js';
import type { DraftProps } from './fields.js';
import { ISSUING_STYLES } from './styles.js';

/** Binds a text box to one term. */
export function termProps(
  { draft, onChange }: DraftProps,
  name: keyof IssueDraft['terms'],
): Pick<TextFieldProps, 'value' | 'onChange'> {
  return {
    value: draft.terms[name],
    onChange: (text) => onChange({ ...draft, terms: { ...draft.terms, [name]: text } }),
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
  return (
    <>
      <div className="ks-inputs">
        <TextField
          label="Starts"
          hint={hintFor(product, 'starts', 'Empty: at once')}
          {...DATE_INPUT}
          {...termProps(props, 'starts')}
        />
        <TextField
          label="Expires"
          hint={hintFor(product, 'expires', 'Empty: never')}
          {...DATE_INPUT}
          {...termProps(props, 'expires')}
        />
        <TextField
          label="Grace days"
          hint="Extra days after expiry"
          inputMode="numeric"
          {...termProps(props, 'graceDays')}
        />
        <TextField label="Versions" hint="Such as 2.x. Empty: all" {...termProps(props, 'versions')} />
        <TextField
          label="Updates until"
          hint="Covers builds to this date"
          {...DATE_INPUT}
          {...termProps(props, 'updatesUntil')}
        />
        <div className="ks-beside-input">
          {' '}
          <Checkbox
            label="Trial extension"
            checked={draft.trial}
            onChange={(on) => onChange(withTrial(product, draft, on))}
          />
        </div>
      </div>
      {termsError && (
        <p className="ks ks-error" role="alert">
          {termsError}
        </p>
      )}
    </>
  );
}
