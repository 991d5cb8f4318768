import type { LedgerEntry } from '@keyseal/desk';
import { addLength, editionTerm, localDate } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, Notice, TextField } from '@keyseal/react';
import { Checkbox, DateField, draftOf, FeatureInputs, MailField, readDraft, TermsInputs } from '@keyseal/react/issuing';
import type { IssueDraft } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { holderOf } from '../words.js';

export interface AmendProps {
  entry: LedgerEntry;
  product: ProductDefinition;
  onIssued: (delivery: ShownDelivery) => Promise<void>;
  onClose: () => void;
}

export function RenewDialog({ entry, product, onIssued, onClose }: AmendProps): ReactElement {
  const { openOrder } = useDesk();
  const today = localDate(new Date());
  const length = editionTerm(product, entry.edition) ?? { years: 1 };
  const extended = (end?: string | null): string | undefined =>
    end ? addLength(end > today ? end : today, length) : undefined;
  const [terms, setTerms] = useState({
    expires: extended(entry.expires),
    updatesUntil: extended(entry.terms.updatesUntil),
  });
  function goToOrder(): void {
    onClose();
    openOrder(entry);
  }
  const date = (name: keyof typeof terms, label: string): ReactElement | false =>
    terms[name] !== undefined && (
      <DateField
        required
        what="date"
        label={label}
        hint={`Until now: ${entry.terms[name]}`}
        value={terms[name]}
        onChange={(text) => setTerms({ ...terms, [name]: text })}
      />
    );
  return (
    <FormDialog
      title="Renew the license"
      submitLabel="Renew"
      onSubmit={() => api.renew({ id: entry.id, terms }).then(onIssued)}
      onClose={onClose}
    >
      <p className="ks-text">
        The customer gets a new license for the same computer and features, and enters it in place of this one.
      </p>
      {entry.order && entry.holdsSeat && (
        <Notice action={<Button onClick={goToOrder}>Open the order</Button>}>
          This renews only this computer. To renew order {entry.order} with all its seats, do it there.
        </Notice>
      )}
      {date('expires', 'New expiry')}
      {date('updatesUntil', 'Updates until')}
    </FormDialog>
  );
}

/** The name and address that a successor gets, where they have been corrected since the license was signed. */
function correctedContact({ customer, email, terms }: LedgerEntry): Pick<LedgerEntry['terms'], 'customer' | 'email'> {
  return { customer: terms.customer && customer, email: terms.email && email };
}

export function UpgradeDialog({ entry, product, onIssued, onClose }: AmendProps): ReactElement {
  const { secrets } = useDesk();
  const [first] = useState(() => draftOf({ ...entry, terms: { ...entry.terms, ...correctedContact(entry) } }));
  const [draft, setDraft] = useState<IssueDraft>({
    ...first,
    unchanged: first.fields,
    unsealedSecrets: !entry.fromRequest && entry.secretFeatures.length > 0,
  });
  const parts = { product, draft, onChange: setDraft };
  const contact = (name: 'customer' | 'email'): { value: string; onChange: (text: string) => void } => ({
    value: draft.terms[name],
    onChange: (text) => setDraft({ ...draft, terms: { ...draft.terms, [name]: text } }),
  });
  const lacksDeviceKey =
    !entry.fromRequest &&
    secrets.some((secret) => secret.product === entry.product && draft.fields[secret.feature] === 'true');

  async function upgrade(): Promise<unknown> {
    const { order, fieldErrors, termsError } = readDraft(product, draft);
    if (!order) throw new Error([...fieldErrors.values()][0] ?? termsError);
    // Only what was changed is sent, so that all else stays exactly as the old license has it.
    const { fields, unsealedSecrets } = order;
    const edition = order.edition === entry.edition ? undefined : order.edition;
    const unset = Object.keys(fields).filter((name) => fields[name] === undefined);
    const [before, after] = [first, draft].map(({ terms, trial }): Record<string, unknown> => ({ ...terms, trial }));
    const terms = Object.fromEntries(Object.entries(order.terms).filter(([name]) => before?.[name] !== after?.[name]));
    return api.upgrade({ id: entry.id, edition, fields, unset, terms, unsealedSecrets }).then(onIssued);
  }

  return (
    <FormDialog size="wide" title="Upgrade the license" submitLabel="Upgrade" onSubmit={upgrade} onClose={onClose}>
      <p className="ks-text">The customer gets a new license for the same computer, signed with today's key.</p>
      <div className="two-columns">
        <TextField label="Customer" {...contact('customer')} />
        <MailField label="Email" accepted={first.terms.email} {...contact('email')} />
      </div>
      <FeatureInputs {...parts} />
      {lacksDeviceKey && (
        <Checkbox
          label="Include the feature's secret unsealed. Without it, that feature will not run."
          checked={draft.unsealedSecrets}
          onChange={(unsealedSecrets) => setDraft({ ...draft, unsealedSecrets })}
        />
      )}
      <TermsInputs {...parts} />
    </FormDialog>
  );
}

type RevokeProps = Pick<AmendProps, 'entry' | 'onClose'> & { hasSuccessor: boolean };

export function RevokeDialog({ entry, hasSuccessor, onClose }: RevokeProps): ReactElement {
  const { refresh } = useDesk();
  const [reason, setReason] = useState('');
  const [freeSeat, setFreeSeat] = useState(false);
  return (
    <FormDialog
      danger
      title="Revoke the license"
      submitLabel="Revoke"
      onSubmit={() => api.revoke({ id: entry.id, reason, freeSeat }).then(refresh)}
      onClose={onClose}
    >
      <p className="ks-text wrap">
        The license for {holderOf(entry)}, and those that it replaced, go on the next revocation list. This cannot be
        undone.
      </p>
      {hasSuccessor && (
        <Notice tone="warning">
          The newer license that replaced this one keeps working. To end both, revoke the newest.
        </Notice>
      )}
      <TextField
        label="Reason"
        hint="For the history. The customer does not see it."
        value={reason}
        onChange={setReason}
      />
      {entry.order && entry.holdsSeat && (
        <Checkbox label="Give its seat back to the order" checked={freeSeat} onChange={setFreeSeat} />
      )}
    </FormDialog>
  );
}
