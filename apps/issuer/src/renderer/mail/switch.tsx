import type { ReactElement } from 'react';

interface SwitchProps<Option extends string> {
  label: string;
  options: readonly Option[];
  value: Option;
  onChange: (value: Option) => void;
}

/** Chooses which of a few views is shown. */
export function Switch<Option extends string>({ label, options, value, onChange }: SwitchProps<Option>): ReactElement {
  return (
    <div role="group" aria-label={label} className="mail-switch">
      {options.map((option) => (
        <button
          key={option}
          type="button"
          className="ks-focusable"
          aria-pressed={option === value}
          onClick={() => onChange(option)}
        >
          {option}
        </button>
      ))}
    </div>
  );
}
