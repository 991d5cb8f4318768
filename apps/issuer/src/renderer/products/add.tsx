import type { ProductDefinition } from '@keyseal/licensing/model';
import { TextField } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import type { Picked, ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { productOf, useDesk } from '../desk.js';
import { PasteBox } from '../parts/drop.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { FileInput } from '../parts/inputs.js';
import { Option } from '../parts/option.js';
import { ProductEditor } from './editor.js';
import type { ProductEditorProps } from './editor.js';

type Derived = ResultOf<'deriveProduct'>;

const BLANK: ProductDefinition = { appName: '', licenseClass: 'License', fields: {} };

export function AddProductChoices(): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { run, notice } = useTask();
  const edit = (props: Omit<ProductEditorProps, 'onClose'>): void =>
    open((close) => <ProductEditor {...props} onClose={close} />);
  const review = ({ product, notes }: Derived): void =>
    edit({
      start: product,
      note: 'The fields are worked out from the licenses. Check them, and add labels.',
      points: notes,
    });

  async function importFile(): Promise<void> {
    const product = await api.openProductFile();
    if (!product) return;
    const { appName } = product;
    if (productOf(desk, appName))
      return edit({
        start: product,
        replaces: appName,
        note: 'You have this product already. Saving replaces it with the file.',
      });
    await api.saveProduct({ product });
    desk.chooseProduct(appName);
    await desk.refresh();
  }

  return (
    <>
      <div className="options">
        <Option icon="check" title="New product" onClick={() => edit({ start: BLANK })}>
          Name your app and list its features.
        </Option>
        <Option icon="file" title="Import a product file" onClick={() => run(importFile)}>
          The JSON that your app or a colleague has.
        </Option>
        <Option
          icon="copy"
          title="Start from a license"
          onClick={() => open((close) => <DeriveDialog onDerived={review} onClose={close} />)}
        >
          Give one that QLicense issued, or a folder of them, and the fields are found.
        </Option>
      </div>
      {notice}
      {dialog}
    </>
  );
}

function DeriveDialog({
  onDerived,
  onClose,
}: {
  onDerived: (derived: Derived) => void;
  onClose: () => void;
}): ReactElement {
  const [license, setLicense] = useState('');
  const [folder, setFolder] = useState<Picked>();
  const [appName, setAppName] = useState('');
  return (
    <FormDialog
      title="Start from a license"
      submitLabel="Continue"
      onSubmit={() => api.deriveProduct({ license, folder: folder?.id, appName }).then(onDerived)}
      onClose={onClose}
    >
      <PasteBox required={!folder} label="A license of the product" rows={5} value={license} onChange={setLicense} />
      <FileInput
        label="Or a folder of licenses"
        hint="This is better: the more licenses there are, the surer the types of the fields."
        kind="licenses"
        value={folder}
        onChange={setFolder}
      />
      <TextField
        required
        label="App name"
        hint="Exactly as your app passes it to QLicense for the UID. The license does not say."
        value={appName}
        onChange={setAppName}
      />
    </FormDialog>
  );
}
