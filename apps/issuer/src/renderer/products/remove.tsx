import { productName } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Notice } from '@keyseal/react';
import { useCallback } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useLoaded } from '../parts/hooks.js';
import { counted, numeral } from '../words.js';

export function RemoveDialog({ product, onClose }: { product: ProductDefinition; onClose: () => void }): ReactElement {
  const { refresh } = useDesk();
  const { appName } = product;
  const { value: use, failure } = useLoaded(useCallback(() => api.productUse(appName), [appName]));
  const isShared = useLoaded(api.ledgerPlace).value?.kind === 'postgresql';
  // Nothing is removed before the count has been shown.
  const remove = async (): Promise<unknown> => Boolean(use ?? failure) && api.removeProduct(appName).then(refresh);
  return (
    <FormDialog
      danger
      title={`Remove ${productName(product)}?`}
      submitLabel="Remove"
      onSubmit={remove}
      onClose={onClose}
    >
      {failure}
      {!use && !failure && <Notice>Counting its licenses…</Notice>}
      {use && use.licenses + use.orders === 0 && <Notice>It has no licenses and no orders.</Notice>}
      {use && use.licenses + use.orders > 0 && (
        <Notice tone="warning">
          It has {counted(use.licenses, 'license')} ({numeral(use.activeLicenses)} active) and{' '}
          {counted(use.orders, 'order')}. They keep working, but nobody can renew or activate them without the product.
        </Notice>
      )}
      <p className="ks-text">
        {isShared && 'It is removed for your colleagues and servers too. '}
        Its licenses, keys and secrets stay. Export the product first if you may want it back.
      </p>
    </FormDialog>
  );
}
