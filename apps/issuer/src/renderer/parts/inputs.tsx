import { productName } from '@keyseal/licensing/model';
import { Button, Field, TextField, useAction } from '@keyseal/react';
import type { TextFieldProps } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import type { Picked, PickKind } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import type { OwnProduct } from './use-own-product.js';

const SHORTEST_PASSWORD = 8;
const FEWEST_DIFFERENT = 4;

export interface SelectProps {
  label: string;
  hideLabel?: boolean;
  hint?: ReactNode;
  options: ReadonlyArray<readonly [value: string, label: string]>;
  value: string;
  onChange: (value: string) => void;
}

export function Select({ options, value, onChange, ...labelled }: SelectProps): ReactElement {
  return (
    <Field {...labelled}>
      {(control) => (
        <select {...control} value={value} onChange={(event) => onChange(event.target.value)}>
          {options.map(([option, label]) => (
            <option key={option} value={option}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** Chooses a product by its app name. With `all`, the empty value stands for every product. */
export function ProductSelect({
  all,
  ...rest
}: Omit<SelectProps, 'label' | 'options'> & { all?: boolean }): ReactElement {
  const options = useDesk().products.map((product) => [product.appName, productName(product)] as const);
  return <Select label="Product" options={all ? [['', 'All products'], ...options] : options} {...rest} />;
}

/** The product of Issue, Batch and Products, for a page's head. */
export function CurrentProduct({ own }: { own?: OwnProduct }): ReactElement {
  const desk = useDesk();
  const { product, chooseProduct } = own ?? desk;
  return (
    <div className="inline-field">
      <ProductSelect value={product?.appName ?? ''} onChange={chooseProduct} />
    </div>
  );
}

export interface FileInputProps {
  label: string;
  hint?: string;
  kind: PickKind;
  value: Picked | undefined;
  onChange: (file: Picked) => void;
}

export function FileInput({ label, hint, kind, value, onChange }: FileInputProps): ReactElement {
  const { run, busy, error } = useAction();
  const choose = (): void => run(() => api.pick(kind).then((file) => file && onChange(file)));
  return (
    <div role="group" aria-label={label} className="ks-field">
      <span className="ks-label">{label}</span>
      <div className="ks-row">
        <Button icon="file" busy={busy} onClick={choose}>
          Choose…
        </Button>
        <span aria-live="polite" className={value ? 'wrap' : 'ks-muted'}>
          {error ?? value?.name ?? 'No file chosen'}
        </span>
      </div>
      {hint && <p className="ks-hint">{hint}</p>}
    </div>
  );
}

/** A chosen file's id, for a call. */
export function idOf(file: Picked | undefined, what: string): string {
  if (file) return file.id;
  throw new Error(`Choose ${what} first.`);
}

export function Password(props: TextFieldProps): ReactElement {
  return <TextField type="password" autoComplete="off" {...props} />;
}

export interface NewPassword {
  inputs: ReactElement;
  /** Throws unless both boxes hold the same. */
  read(): string;
}

/** A password that is typed twice, because nobody can recover it. */
export function useNewPassword(label: string, hint: string): NewPassword {
  const [first, setFirst] = useState('');
  const [second, setSecond] = useState('');
  return {
    inputs: (
      <>
        <Password
          required
          label={label}
          hint={`At least ${SHORTEST_PASSWORD} characters. ${hint}`}
          value={first}
          onChange={setFirst}
        />
        <Password required label="Type it again" value={second} onChange={setSecond} />
      </>
    ),
    read() {
      const characters = [...first.trim()];
      if (characters.length < SHORTEST_PASSWORD || new Set(characters).size < FEWEST_DIFFERENT) {
        throw new Error(
          `That is too easy to guess. Use at least ${SHORTEST_PASSWORD} characters, such as a few unrelated words.`,
        );
      }
      if (first === second) return first;
      throw new Error('The two entries differ. Type both again.');
    },
  };
}

/** Text that is not a whole number becomes one that every range refuses, in the desk's own words. */
export function wholeNumber(text: string): number {
  return /^\s*\d{1,15}\s*$/.test(text) ? Number(text) : -1;
}
