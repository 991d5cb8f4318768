import { Button, Dialog, Notice } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { ProductSelect } from '../parts/inputs.js';
import { Facts } from '../parts/layout.js';
import { counted, numeral } from '../words.js';

export function ImportDialog({ onClose }: { onClose: () => void }): ReactElement {
  const desk = useDesk();
  const [product, setProduct] = useState(desk.product?.appName ?? '');
  const [unverified, setUnverified] = useState(false);
  const [result, setResult] = useState<ResultOf<'importLicenses'>>();

  async function choose(): Promise<false> {
    setResult(await api.importLicenses({ product, unverified }));
    await desk.refresh();
    return false;
  }

  if (result) {
    const { imported, alreadyKnown, refused, notes = [] } = result;
    return (
      <Dialog
        title="Import licenses"
        onClose={onClose}
        actions={
          <Button data-autofocus onClick={onClose}>
            Close
          </Button>
        }
      >
        <Notice tone={refused.length > 0 ? 'warning' : 'success'}>
          Imported {counted(imported, 'license')}. Already in the ledger: {numeral(alreadyKnown)}. Refused:{' '}
          {numeral(refused.length)}.
        </Notice>
        {notes.map((note) => (
          <Notice key={note}>{note}</Notice>
        ))}
        {refused.length > 0 && (
          <div className="scrolls ks-focusable" role="group" aria-label="Refused files" tabIndex={0}>
            <Facts rows={refused.map(({ name, message }) => [name, message])} />
          </div>
        )}
      </Dialog>
    );
  }
  return (
    <FormDialog title="Import licenses" submitLabel="Choose files…" onSubmit={choose} onClose={onClose}>
      <p className="ks-text">
        Records .lic files that you issued before, with QLicense too, so that you can find, renew and revoke them.
      </p>
      <ProductSelect value={product} onChange={setProduct} />
      <Checkbox label="Skip the signature check: their key is lost" checked={unverified} onChange={setUnverified} />
    </FormDialog>
  );
}
