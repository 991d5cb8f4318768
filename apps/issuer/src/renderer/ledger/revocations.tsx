import { Button, Dialog, Notice } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useCallback, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useLoaded, useTask } from '../parts/hooks.js';
import { ProductSelect } from '../parts/inputs.js';
import { Facts } from '../parts/layout.js';
import { counted, dayOf, numeral, savedTo } from '../words.js';

export function RevocationsDialog({ appName, onClose }: { appName?: string; onClose: () => void }): ReactElement {
  const desk = useDesk();
  const [product, setProduct] = useState(appName ?? desk.product?.appName ?? '');
  const [skipExpired, setSkipExpired] = useState(false);
  const { run, busy, notice } = useTask();
  const { value: status, failure } = useLoaded(useCallback(() => api.revocationStatus(product), [product]));
  const { value: restoredFrom } = useLoaded(useCallback(() => api.restoredFrom(product), [product]));
  async function takeIn(): Promise<string | undefined> {
    const taken = await api.takeInRevocations(product);
    await desk.refresh();
    return taken && `Took in list ${taken.number}, with ${counted(taken.added, 'revocation')} that the ledger lacked.`;
  }
  const save = (): Promise<string | undefined> => api.saveRevocations(product).then(savedTo);
  const publish = (): Promise<string | undefined> =>
    api.publishRevocations({ product, skipExpired }).then(desk.refresh).then(save);

  const actions = (
    <>
      <Button onClick={onClose}>Close</Button>
      {status?.latest && (
        <Button busy={busy} onClick={() => run(save)}>
          Save the latest…
        </Button>
      )}
      <Button variant="primary" busy={busy} onClick={() => run(publish)}>
        Publish a new list…
      </Button>
    </>
  );
  return (
    <Dialog title="Revocation list" onClose={onClose} actions={actions}>
      <p className="ks-text">
        A revoked license works until this signed list reaches its computer. Ship the list with your next update, or
        send it to be imported in the app's license panel.
      </p>
      <ProductSelect value={product} onChange={setProduct} />
      {failure}
      {restoredFrom && (
        <>
          <Notice tone="warning">
            This ledger was restored from a backup of {dayOf(restoredFrom)}. If you published a list after that, open
            the last one first. Otherwise the next list would make the licenses on it work again.
          </Notice>
          <div className="ks-row">
            <Button busy={busy} onClick={() => run(takeIn)}>
              Open the last list…
            </Button>
            <Button busy={busy} onClick={() => run(() => api.confirmNoListSince(product).then(desk.refresh))}>
              None was published since
            </Button>
          </div>
        </>
      )}
      {status && (
        <Facts
          rows={[
            ['Revoked licenses', numeral(status.revoked)],
            [
              'Latest list',
              status.latest ? `Number ${status.latest.number}, ${dayOf(status.latest.issuedAt)}` : 'None yet',
            ],
          ]}
        />
      )}
      <Checkbox label="Leave out licenses that have expired anyway" checked={skipExpired} onChange={setSkipExpired} />
      {status && status.unpublished > 0 && (
        <Notice tone="warning">Not on a list yet: {counted(status.unpublished, 'revoked license')}.</Notice>
      )}
      {notice}
    </Dialog>
  );
}
