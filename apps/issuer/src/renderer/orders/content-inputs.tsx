import { editionTerm } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { TextField } from '@keyseal/react';
import { DateField, FeatureInputs, RadioGroup } from '@keyseal/react/issuing';
import type { IssueDraft } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { lengthDraft } from '../ledger/length-draft.js';
import { LengthInput } from '../ledger/length-input.js';
import type { OrderDraft } from './draft.js';

const ENDS = [
  ['length', 'A length from the first activation'],
  ['date', 'Until a date'],
  ['never', 'Never ends'],
] as const;

export interface OrderDraftProps {
  draft: OrderDraft;
  onChange: (draft: OrderDraft) => void;
}

export function bindTerm(
  { draft, onChange }: OrderDraftProps,
  name: keyof IssueDraft['terms'],
): { value: string; onChange: (text: string) => void } {
  const { license } = draft;
  return {
    value: license.terms[name],
    onChange: (text) => onChange({ ...draft, license: { ...license, terms: { ...license.terms, [name]: text } } }),
  };
}

/** An order's edition, fields and terms. A new order has its edition's default term until the vendor sets another. */
export function ContentInputs(props: OrderDraftProps & { product: ProductDefinition; isNew: boolean }): ReactElement {
  const { product, draft, onChange } = props;
  const { license, ends } = draft;
  const [followsEdition, setFollowsEdition] = useState(props.isNew);

  function setFeatures({ edition, fields }: IssueDraft): void {
    const next = { ...draft, license: { ...license, edition, fields } };
    const term = editionTerm(product, edition);
    const takesTerm = followsEdition && edition !== '' && edition !== license.edition;
    onChange(takesTerm ? { ...next, ends: term ? 'length' : 'never', length: lengthDraft(term) } : next);
  }
  function setTerm(change: Partial<OrderDraft>): void {
    setFollowsEdition(false);
    onChange({ ...draft, ...change });
  }
  const { recorded } = license;
  return (
    <>
      <FeatureInputs product={product} draft={license} onChange={setFeatures} />
      <RadioGroup label="Term" options={ENDS} value={ends} onChange={(chosen) => setTerm({ ends: chosen })} />
      {ends !== 'never' && (
        <div className="two-columns">
          {ends === 'length' ? (
            <LengthInput required label="Length" value={draft.length} onChange={(length) => setTerm({ length })} />
          ) : (
            <DateField
              required
              label="Expires"
              what="expiry date"
              accepted={recorded?.expires}
              {...bindTerm(props, 'expires')}
            />
          )}
          <TextField
            label="Grace days"
            hint="Extra days after expiry"
            inputMode="numeric"
            {...bindTerm(props, 'graceDays')}
          />
        </div>
      )}
      <div className="ks-inputs ks-inputs-wide">
        <DateField
          label="Starts"
          what="start date"
          hint="Empty: at once"
          accepted={recorded?.starts}
          {...bindTerm(props, 'starts')}
        />
        <TextField label="Versions" hint="Such as 2.x. Empty: all" {...bindTerm(props, 'versions')} />
        <DateField
          label="Updates until"
          what="last date of updates"
          hint="Covers builds to this date"
          accepted={recorded?.updatesUntil}
          {...bindTerm(props, 'updatesUntil')}
        />
      </div>
    </>
  );
}
