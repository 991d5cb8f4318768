import { addLength, editionTerm, isKeysealError, localDate } from '@keyseal/licensing/model';
import { DateField, RadioGroup } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { lengthDraft, readLength } from '../ledger/length-draft.js';
import type { LengthDraft } from '../ledger/length-draft.js';
import { LengthInput } from '../ledger/length-input.js';
import { FormDialog } from '../parts/form-dialog.js';
import { calendarDay } from '../words.js';
import { newLicensesFor } from './edit.js';
import type { OrderDialogProps } from './edit.js';

const WAYS = [
  ['length', 'By a length'],
  ['date', 'To a date'],
] as const;

export function RenewOrderDialog({ order, product, onDone, onClose }: OrderDialogProps): ReactElement {
  const usual = editionTerm(product, order.edition ?? order.model?.edition) ?? order.length ?? { years: 1 };
  const [way, setWay] = useState<'length' | 'date'>('length');
  const [length, setLength] = useState(() => lengthDraft(usual));
  const [date, setDate] = useState('');
  const from = order.expires ?? undefined;
  const until = from && expiryAfter(from, length);

  async function renew(): Promise<void> {
    const term = way === 'date' ? { expires: date } : { length: readLength(length) };
    await onDone(await api.renewOrder({ product: order.product, order: order.order, from, ...term }));
  }
  return (
    <FormDialog title={`Renew order ${order.order}`} submitLabel="Renew" onSubmit={renew} onClose={onClose}>
      <p className="ks-text">
        {from && `Its last day is ${calendarDay(from)}. `}
        {newLicensesFor(order)}
      </p>
      <RadioGroup label="Extend it" options={WAYS} value={way} onChange={setWay} />
      {way === 'length' ? (
        <LengthInput
          required
          label="Length"
          hint={until && `Until ${calendarDay(until)}`}
          value={length}
          onChange={setLength}
        />
      ) : (
        <DateField required label="New expiry" what="expiry date" value={date} onChange={setDate} />
      )}
    </FormDialog>
  );
}

function expiryAfter(expires: string, typed: LengthDraft): string | undefined {
  const today = localDate(new Date());
  try {
    const length = readLength(typed);
    return length && addLength(expires > today ? expires : today, length);
  } catch (error) {
    if (isKeysealError(error)) return undefined;
    throw error;
  }
}
