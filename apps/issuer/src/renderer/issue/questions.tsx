// What the Issue page asks before it signs.
import type { OrderRecord } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, ConfirmDialog, Dialog, TextField } from '@keyseal/react';
import { emptyDraft } from '@keyseal/react/issuing';
import type { IssueDraft } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { aboutOrder } from '../orders/words.js';
import { useDialog } from '../parts/hooks.js';
import { Link } from '../parts/links.js';

export type Ask = <Answer>(draw: (answer: (given?: Answer) => void) => ReactElement) => Promise<Answer | undefined>;

/** A place for a dialog, and a function that waits for its answer. */
export function useQuestion(): [ReactNode, Ask] {
  const [dialog, open] = useDialog();
  const ask: Ask = (draw) =>
    new Promise((resolve) =>
      open((close) =>
        draw((given) => {
          close();
          resolve(given);
        }),
      ),
    );
  return [dialog, ask];
}

/** A license for ever and for nothing is what an unfinished form gives. A product with nothing to choose has no other. */
export function grantsNothing(product: ProductDefinition, { edition, fields, terms }: IssueDraft): boolean {
  if (edition || terms.expires || terms.updatesUntil) return false;
  const features = Object.entries(product.fields).filter(([, { type }]) => type === 'boolean');
  if (features.length > 0) return features.every(([name, field]) => (fields[name] ?? String(field.default)) !== 'true');
  const isUntouched = Object.entries(emptyDraft(product).fields).every(
    ([name, text]) => (fields[name] ?? text) === text,
  );
  return isUntouched && Object.keys(product.editions ?? {}).length > 0;
}

type Answering<Answer> = { answer: (given?: Answer) => void };

export function NothingQuestion({ answer }: Answering<true>): ReactElement {
  return (
    <ConfirmDialog
      title="Sign a license with no features?"
      confirmLabel="Sign it anyway"
      cancelLabel="Back to the form"
      onConfirm={() => answer(true)}
      onCancel={() => answer()}
    >
      <p className="ks-text">
        It has no edition and no feature, and it never expires. A signed license cannot be changed, only replaced.
      </p>
    </ConfirmDialog>
  );
}

export function DiscardQuestion({ answer }: Answering<true>): ReactElement {
  return (
    <ConfirmDialog
      title="Start a new license?"
      confirmLabel="Clear the form"
      cancelLabel="Keep it"
      onConfirm={() => answer(true)}
      onCancel={() => answer()}
    >
      <p className="ks-text">What the form holds has not been issued.</p>
    </ConfirmDialog>
  );
}

export type OrderAnswer = { meant: OrderRecord } | { seats: number };

export function NewOrderQuestion({
  name,
  near,
  answer,
}: Answering<OrderAnswer> & { name: string; near: OrderRecord[] }): ReactElement {
  const [seats, setSeats] = useState('1');
  const isCount = /^\s*[1-9]\d{0,8}\s*$/.test(seats);
  const actions = (
    <>
      <Button data-autofocus onClick={() => answer()}>
        Back to the form
      </Button>
      <Button
        variant={near.length > 0 ? undefined : 'primary'}
        onClick={() => isCount && answer({ seats: Number(seats) })}
      >
        Create order and sign
      </Button>
    </>
  );
  return (
    <Dialog
      role="alertdialog"
      className="dialog-medium"
      title={`Is ${name} a new order?`}
      onClose={() => answer()}
      actions={actions}
    >
      <p className="ks-text">
        No order has this number. If it is mistyped, the license would not count against the right order's seats.
      </p>
      {near.length > 0 && (
        <>
          <h3 className="ks-label">Did you mean</h3>
          <ul className="problems">
            {near.map((meant) => (
              <li key={meant.id}>
                <Link onClick={() => answer({ meant })}>{meant.order}</Link>{' '}
                <span className="ks-muted">{aboutOrder(meant)}</span>
              </li>
            ))}
          </ul>
        </>
      )}
      <TextField
        label="Seats of the new order"
        hint="One for each computer. The order takes its edition and terms from the form."
        error={!isCount && 'Give a whole number, 1 or more.'}
        inputMode="numeric"
        value={seats}
        onChange={setSeats}
      />
    </Dialog>
  );
}
