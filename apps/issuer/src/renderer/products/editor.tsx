import type { ProductWarning } from '@keyseal/desk';
import { productName } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { ConfirmDialog, Notice, TextField } from '@keyseal/react';
import { Checkbox, MailField } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement, ReactNode } from 'react';
import { api } from '../bridge.js';
import { productOf, useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog } from '../parts/hooks.js';
import { productDraft, readProduct } from './draft.js';
import type { ProductDraft } from './draft.js';
import { FieldsEditor } from './fields.js';
import { EditionsEditor, TrialEditor } from './presets.js';

export interface ProductEditorProps {
  start: ProductDefinition;
  /** The app name of the saved product that is edited. */
  replaces?: string;
  note?: string;
  /** What to check, listed under the note. */
  points?: readonly string[];
  onClose: () => void;
}

export function ProductEditor({ start, replaces, note, points = [], onClose }: ProductEditorProps): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const [first] = useState(() => productDraft(start));
  const [draft, setDraft] = useState(first);
  const [warnings, setWarnings] = useState<{ product: ProductDefinition; list: ProductWarning[] }>();
  const parts = { draft, onChange: (change: Partial<ProductDraft>) => setDraft({ ...draft, ...change }) };
  const text = (
    key: 'appName' | 'licenseClass' | 'displayName' | 'supportEmail' | 'buyUrl' | 'serverUrl',
  ): { value: string; onChange: (value: string) => void } => ({
    value: draft[key],
    onChange: (value) => parts.onChange({ [key]: value }),
  });

  // A colleague may save the product while the editor is open.
  const [basedOn] = useState(() => desk.products.find(({ appName }) => appName === replaces));

  async function save(product: ProductDefinition, force?: boolean): Promise<false> {
    const list = await api.saveProduct({ product, replaces, force, basedOn });
    if (list.length > 0) setWarnings({ product, list });
    else {
      desk.chooseProduct(product.appName);
      await desk.refresh();
      onClose();
    }
    return false;
  }

  async function submit(): Promise<false> {
    if (replaces === undefined && productOf(desk, draft.appName)) {
      throw new Error(
        `There is already a product with the app name ${draft.appName}. Edit that one, or choose another name.`,
      );
    }
    return save(readProduct(draft));
  }

  const leave = (): void =>
    draft === first
      ? onClose()
      : open((close) => (
          <ConfirmDialog
            danger
            title="Discard your changes?"
            confirmLabel="Discard"
            cancelLabel="Keep editing"
            onConfirm={onClose}
            onCancel={close}
          >
            The product has not been saved.
          </ConfirmDialog>
        ));

  return (
    <>
      <FormDialog
        size="large"
        title={replaces === undefined ? 'New product' : `Edit ${productName(start)}`}
        submitLabel="Save product"
        onSubmit={submit}
        onClose={leave}
      >
        {note && (
          <Notice>
            {note}
            {points.length > 0 && (
              <ul className="wrap">
                {points.map((point) => (
                  <li key={point}>{point}</li>
                ))}
              </ul>
            )}
          </Notice>
        )}
        <div className="two-columns">
          <TextField
            required
            label="App name"
            hint="It goes into every UID, so it cannot change once licenses are out."
            {...text('appName')}
          />
          <TextField label="Display name" hint="What people see. Empty: the app name." {...text('displayName')} />
          <TextField
            required
            label="License class"
            hint="From QLicense: your C# class's name. Otherwise leave it."
            {...text('licenseClass')}
          />
          <MailField
            accepted={first.supportEmail}
            label="Support email"
            hint="Where your app mails an activation request."
            {...text('supportEmail')}
          />
          <TextField
            label="Shop page"
            hint="Where Buy and Renew in your app lead. It starts with https://."
            {...text('buyUrl')}
          />
          <TextField
            label="Activation server"
            hint="Its https:// address, if you run one. Empty: offline only."
            {...text('serverUrl')}
          />
        </div>
        <div className="ks-choices">
          <Checkbox
            label="Apps built on QLicense still read its licenses"
            checked={draft.qlicense ?? false}
            onChange={(qlicense) => parts.onChange({ qlicense })}
          />
          {(draft.qlicense || first.acceptUnknownType) && (
            <Checkbox
              label="Accept licenses with the Type Unknown"
              checked={draft.acceptUnknownType}
              onChange={(acceptUnknownType) => parts.onChange({ acceptUnknownType })}
            />
          )}
        </div>
        <Part
          title="Fields"
          lead="What a license can say: features that it unlocks, and values such as a number of users."
        >
          <FieldsEditor {...parts} />
        </Part>
        <Part title="Editions" lead="Presets that fill in the issue form with one click.">
          <EditionsEditor {...parts} />
        </Part>
        <Part title="Trial" lead="Days of use, with chosen features, before the customer needs a license.">
          <TrialEditor {...parts} />
        </Part>
      </FormDialog>
      {warnings && (
        <FormDialog
          danger
          title="This would break issued licenses"
          submitLabel="Save anyway"
          onSubmit={() => save(warnings.product, true)}
          onClose={() => setWarnings(undefined)}
        >
          {warnings.list.map(({ message }) => (
            <Notice key={message} tone="warning">
              {message}
            </Notice>
          ))}
          <p className="ks-text">That happens once you ship an app that is built with the changed product.</p>
        </FormDialog>
      )}
      {dialog}
    </>
  );
}

function Part({ title, lead, children }: { title: string; lead: string; children: ReactNode }): ReactElement {
  return (
    <div role="group" aria-label={title} className="ks-stack editor-part">
      <div>
        <h3 className="ks-heading">{title}</h3>
        <p className="ks-hint">{lead}</p>
      </div>
      {children}
    </div>
  );
}
