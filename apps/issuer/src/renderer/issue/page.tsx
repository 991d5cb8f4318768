import type { ProductDefinition } from '@keyseal/licensing/model';
import { Button, Notice } from '@keyseal/react';
import { emptyDraft, IssueForm } from '@keyseal/react/issuing';
import type { FormOrder, IssueDraft } from '@keyseal/react/issuing';
import { useCallback, useMemo, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import type { ShownDelivery } from '../../api.js';
import { api } from '../bridge.js';
import { activeKeyOf, useDesk } from '../desk.js';
import { CurrentProduct } from '../parts/inputs.js';
import { Screen } from '../parts/layout.js';
import { holderOf, keyName } from '../words.js';
import { DeliveryView } from './delivery.js';
import { NeedsKey, NeedsProduct } from './needs.js';

export function IssuePage(): ReactElement {
  const { product } = useDesk();
  return product ? <Issue product={product} /> : <NeedsProduct title="Issue a license" />;
}

function Issue({ product }: { product: ProductDefinition }): ReactElement {
  const desk = useDesk();
  const { appName } = product;
  const area = useRef<HTMLDivElement>(null);
  const [typed, setTyped] = useState<{ appName: string; draft: IssueDraft }>();
  const [issued, setIssued] = useState<{ from: typeof typed; delivery: ShownDelivery }>();

  // Another product has other fields; who the license is for stays.
  const draft = useMemo(() => {
    if (typed?.appName === appName) return typed.draft;
    const { fields, edition, unsealedSecrets } = emptyDraft(product);
    return typed ? { ...typed.draft, fields, edition, unsealedSecrets } : emptyDraft(product);
  }, [typed, product, appName]);
  const current = issued?.from === typed && issued?.delivery.entry.product === appName ? issued.delivery : undefined;

  const readMachine = useCallback((machine: string) => api.readMachine({ product: appName, machine }), [appName]);
  const readNotices = useCallback((order: FormOrder) => api.readNotices({ ...order, product: appName }), [appName]);
  const onChange = (next: IssueDraft): void => setTyped({ appName, draft: next });

  async function issue(order: FormOrder): Promise<void> {
    setIssued({ from: typed, delivery: await api.issue({ ...order, product: appName }) });
    await desk.refresh();
  }

  function startNext(): void {
    const terms = { ...draft.terms, customer: '', email: '' };
    onChange({ ...draft, machine: '', order: '', terms, unsealedSecrets: false });
    area.current?.querySelector<HTMLElement>(draft.volume ? 'input:checked' : 'textarea')?.focus();
  }

  const key = activeKeyOf(desk, appName);
  const result = current && (
    <>
      <Notice tone="success">Issued for {holderOf(current.entry)}, and recorded in the ledger.</Notice>
      <DeliveryView delivery={current} />
      <Button onClick={startNext}>Next customer</Button>
    </>
  );
  return (
    <Screen title="Issue a license" actions={<CurrentProduct />}>
      <NeedsKey product={product} />
      <div ref={area}>
        <IssueForm {...{ product, draft, onChange, readMachine, readNotices, result }} onIssue={issue}>
          {!current && key && <p className="ks-hint wrap">Signs with {keyName(key)}.</p>}
          {!current && issued && (
            <p className="ks-hint wrap">
              The last license, for {holderOf(issued.delivery.entry)}, is{' '}
              <button
                type="button"
                className="link ks-focusable"
                onClick={() => desk.openLicense(issued.delivery.entry.id)}
              >
                in the ledger
              </button>
              .
            </p>
          )}
          {desk.secrets.some((secret) => secret.product === appName) && <AboutSecrets />}
        </IssueForm>
      </div>
    </Screen>
  );
}

function AboutSecrets(): ReactElement {
  return (
    <details className="more">
      <summary className="ks-focusable">How feature secrets travel</summary>
      <p className="ks-hint">
        From an activation request, a secret is sealed to that device's key, and opens nowhere else.
      </p>
      <p className="ks-hint">
        A UID-only or volume license has no device key. It gets no secret, or one that anyone with the license can read.
        Its other features work either way.
      </p>
      <p className="ks-hint">
        If a customer loses the device key, as with a reinstall, only the sealed feature stops. Ask for a new request,
        and transfer the license to it.
      </p>
    </details>
  );
}
