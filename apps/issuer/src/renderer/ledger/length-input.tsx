import { TextField } from '@keyseal/react';
import type { ReactElement } from 'react';
import { Select } from '../parts/inputs.js';
import type { LengthDraft, LengthUnit } from './length-draft.js';

export interface LengthInputProps {
  label: string;
  hint?: string;
  required?: boolean;
  value: LengthDraft;
  onChange: (value: LengthDraft) => void;
}

const UNITS: ReadonlyArray<readonly [LengthUnit, string]> = [
  ['years', 'Years'],
  ['months', 'Months'],
  ['days', 'Days'],
];

/** A number and its unit, side by side. */
export function LengthInput({ value, onChange, ...labelled }: LengthInputProps): ReactElement {
  return (
    <div className="two-columns">
      <TextField
        {...labelled}
        inputMode="numeric"
        value={value.count}
        onChange={(count) => onChange({ count, unit: value.unit })}
      />
      <Select
        label="Unit"
        options={UNITS}
        value={value.unit}
        onChange={(unit) => onChange({ count: value.count, unit: unit as LengthUnit })}
      />
    </div>
  );
}
