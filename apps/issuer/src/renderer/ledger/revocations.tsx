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
