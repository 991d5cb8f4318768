import type { LicensePage } from '@keyseal/desk';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, Notice } from '@keyseal/react';
import { IssueForm, IssueNotices } from '@keyseal/react/issuing';
import type { FormOrder, IssueDraft } from '@keyseal/react/issuing';
import { useCallback, useEffect, useEffectEvent } from 'react';
import type { ReactElement, RefObject } from 'react';
import type { FoundOrder, Move, ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { activeKeyOf, useDesk } from '../desk.js';
import { useDialog, useLoaded } from '../parts/hooks.js';
import { LicenseLink } from '../parts/links.js';
import { keysOf, shortcutProps, useShortcut } from '../shell/shortcuts.js';
import { holderOf, keyName } from '../words.js';
import { AboutSecrets } from './about-secrets.js';
import { DeliveryView } from './delivery.js';
import { edited, forNextComputer, forNextCustomer, withLastLicense, withOrder } from './form-state.js';
import type { Deed, FormState } from './form-state.js';
import { KnownLicenses } from './known.js';
import { canTransfer, MoveDialog, MoveOffer, useMove } from './move.js';
import { OrderBox, useOrderLookup } from './order-box.js';
import { followsOrder } from './order-fill.js';
import type { Ask } from './questions.js';
import { signForm } from './sign.js';
import { IssuedFacts } from './summary.js';

interface ProductFormProps {
  product: ProductDefinition;
  form: FormState;
  update: (change: (current: FormState) => FormState) => void;
  ask: Ask;
  area: RefObject<HTMLElement | null>;
}

/** Once the form has been drawn anew, and a dialog has given the focus back. */
export function focusFirstBox(area: HTMLElement | null): void {
  setTimeout(() => area?.querySelector<HTMLElement>('form textarea, form [role=combobox]')?.focus());
}

export function ProductForm({ product, form, update, ask, area }: ProductFormProps): ReactElement {
  const desk = useDesk();
  const { appName } = product;
  const { draft, filled, result, last } = form;
  const [dialog, open] = useDialog();
  const lookup = useOrderLookup(appName, draft.order);
  const move = useMove(draft.machine);

  const fill = useEffectEvent((order?: FoundOrder) => update((current) => withOrder(product, current, order)));
  useEffect(() => void (lookup.isCurrent && fill(lookup.order)), [lookup.isCurrent, lookup.order]);
  // Other pages, the command and colleagues renew, revoke and erase while this page keeps its form.
  const lastId = last?.entry.id;
  const { value: recorded } = useLoaded(useCallback(async () => (lastId ? api.show(lastId) : undefined), [lastId]));
  const follow = useEffectEvent((page: LicensePage) => update((current) => withLastLicense(product, current, page)));
  useEffect(() => void (recorded && follow(recorded)), [recorded]);
  useShortcut('generate', () => area.current?.querySelector('form')?.requestSubmit());

  const readMachine = useCallback((machine: string) => api.readMachine({ product: appName, machine }), [appName]);
  // A result has notices of its own.
  const isIssued = result !== undefined;
  const readNotices = useCallback(
    async (order: FormOrder) => (isIssued ? [] : api.readNotices({ ...order, product: appName })),
    [appName, isIssued],
  );
  const onChange = (next: IssueDraft): void => update((current) => edited(current, next));
  const setOrder = (order: string): void => update((current) => edited(current, { ...current.draft, order }));

  async function onDone(deed: Deed, delivery: ShownDelivery, signed = form): Promise<void> {
    // What was typed while the key was signing is not what this license says.
    const isSameForm = ({ draft: now }: FormState): boolean =>
      [draft, signed.draft].some((then) => JSON.stringify(then) === JSON.stringify(now));
    update((current) => ({
      ...(isSameForm(current) ? { ...signed, holdsWork: false, result: { deed, delivery } } : current),
      last: delivery,
    }));
    await desk.refresh();
  }
  const transfer = (asked: Move): void =>
    open((close) => (
      <MoveDialog
        mail={draft.machine}
        move={asked}
        onIssued={(moved) => onDone('Transferred', moved)}
        onClose={close}
      />
    ));

  async function issue(): Promise<void> {
    const asked = draft.volume ? undefined : await api.readMove(draft.machine);
    if (canTransfer(asked)) return transfer(asked);
    const signing = await signForm(product, form, ask);
    if (signing && 'meant' in signing) setOrder(signing.meant);
    else if (signing) await onDone('Issued', signing.delivery, signing.form);
  }
  function next(change: (current: FormState) => FormState): void {
    update(change);
    focusFirstBox(area.current);
  }

  const slots = {
    orderBox: <OrderBox value={draft.order} onChange={setOrder} lookup={lookup} />,
    aboutMachine: !result && (
      <>
        <MoveOffer move={move} onTransfer={transfer} />
        {!canTransfer(move) && <KnownLicenses product={product} machine={draft.machine} open={open} onDone={onDone} />}
      </>
    ),
    summary: filled?.fill.isWhole && !draft.trial && !followsOrder(draft, filled.fill) && (
      <Notice tone="warning">The form differs from what its order says. Only this license gets the difference.</Notice>
    ),
  };
  const hasFreeSeat = lookup.order !== undefined && lookup.order.free !== 0 && !draft.volume;
  const shown = result && (
    <>
      <Notice tone="success">{headline(result.deed, result.delivery)}</Notice>
      <IssuedFacts product={product} license={result.delivery.entry} />
      <IssueNotices product={product} notices={result.delivery.notices} />
      <DeliveryView delivery={result.delivery} />
      <div className="ks-row">
        <Button {...shortcutProps('new')} onClick={() => next((current) => forNextCustomer(product, current))}>
          Next customer
        </Button>
        {hasFreeSeat && <Button onClick={() => next(forNextComputer)}>Next computer</Button>}
      </div>
    </>
  );
  const key = activeKeyOf(desk, appName);
  return (
    <>
      <IssueForm {...{ product, draft, onChange, readMachine, readNotices, slots }} result={shown} onIssue={issue}>
        {!result && key && (
          <p className="ks-hint wrap">
            Or press <kbd>{keysOf('generate')}</kbd>. Signs with {keyName(key)}.
          </p>
        )}
        {!result && last && (
          <p className="ks-hint wrap">
            The last license, for {holderOf(last.entry)}, is <LicenseLink id={last.entry.id}>in the ledger</LicenseLink>
            .{last.entry.state !== 'active' && ` It has been ${last.entry.state}.`}
          </p>
        )}
        {desk.secrets.some((secret) => secret.product === appName) && <AboutSecrets />}
      </IssueForm>
      {dialog}
    </>
  );
}

function headline(deed: Deed, { entry, notices }: ShownDelivery): string {
  const isOld = deed === 'Ready to resend' || notices.some(({ code }) => code === 'already-issued');
  return isOld
    ? `Ready to resend to ${holderOf(entry)}.`
    : `${deed} for ${holderOf(entry)}, and recorded in the ledger.`;
}
