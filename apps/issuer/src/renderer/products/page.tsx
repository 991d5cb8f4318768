import { fieldLabel, productName } from '@keyseal/licensing/model';
import type { FieldDefinition, ProductDefinition } from '@keyseal/licensing/model';
import { Badge, Button, CopyButton } from '@keyseal/react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { activeKeyOf, useDesk } from '../desk.js';
import { NeedsKey } from '../issue/needs.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { CurrentProduct } from '../parts/inputs.js';
import { Card, Facts, Screen, Table } from '../parts/layout.js';
import { counted, keyName, savedTo } from '../words.js';
import { AddProductChoices } from './add.js';
import { ProductEditor } from './editor.js';
import { TYPE_NAMES } from './fields.js';
import { RemoveDialog } from './remove.js';
import { SecretDialog } from './secret.js';
import { FORMAT_NAMES, TERM_NAMES } from './shape.js';

export function ProductsPage(): ReactElement {
  const { product } = useDesk();
  return (
    <Screen
      title="Products"
      lead="A product names your app and what its licenses can unlock."
      actions={product && <CurrentProduct />}
    >
      {product && <ProductCard key={product.appName} product={product} />}
      <Card title="Add a product">
        <AddProductChoices />
      </Card>
    </Screen>
  );
}

function typeText(field: FieldDefinition): string {
  if (field.type === 'list') return field.layout === 'spaced' ? 'Flags' : field.format ? 'List' : TYPE_NAMES.list;
  const { term, format = 'day' } = 'term' in field || 'format' in field ? field : {};
  if (term) return `${TYPE_NAMES[field.type]}, stands for ${TERM_NAMES[term].toLowerCase()}`;
  return format === 'day' ? TYPE_NAMES[field.type] : FORMAT_NAMES[format];
}

function ProductCard({ product }: { product: ProductDefinition }): ReactElement {
  const desk = useDesk();
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const { appName, trial } = product;
  const key = activeKeyOf(desk, appName);
  const remove = (): void => open((close) => <RemoveDialog product={product} onClose={close} />);
  const edit = (
    <Button
      variant="primary"
      onClick={() => open((close) => <ProductEditor start={product} replaces={appName} onClose={close} />)}
    >
      Edit…
    </Button>
  );

  return (
    <Card title={productName(product)} actions={edit}>
      <NeedsKey product={product} />
      <Facts
        rows={[
          ['App name', appName],
          ['License class', product.licenseClass],
          ['QLicense apps', product.qlicense && 'Still in use'],
          ['Signing key', key && keyName(key)],
          ['Editions', Object.keys(product.editions ?? {}).join(', ') || 'None'],
          ['Trial', trial ? counted(trial.days, 'day') : 'None'],
        ]}
      />
      {Object.keys(product.fields).length > 0 && (
        <Table label="Fields" columns={['Field', 'Name in code', 'Type', 'Secret']}>
          {Object.entries(product.fields).map(([feature, field]) => {
            const label = fieldLabel(feature, field);
            const { versions = [] } =
              desk.secrets.find((secret) => secret.product === appName && secret.feature === feature) ?? {};
            const [newest, ...earlier] = versions;
            const change = (): void =>
              open((close) => <SecretDialog name={{ product: appName, feature }} label={label} onClose={close} />);
            return (
              <tr key={feature}>
                <th scope="row">{label}</th>
                <td className="ks-mono">{feature}</td>
                <td>{typeText(field)}</td>
                <td className="nowrap">
                  {newest && <Badge tone="success">Attached</Badge>}{' '}
                  {newest && <span className="ks-mono">{newest.fingerprint}</span>}
                  {earlier.length > 0 && ` and ${earlier.length} earlier`}
                  {field.type === 'boolean' && (
                    <Button variant="quiet" className="small" onClick={change}>
                      {newest ? 'Change…' : 'Attach…'}
                    </Button>
                  )}
                </td>
              </tr>
            );
          })}
        </Table>
      )}
      <div className="ks-row">
        <Button icon="save" busy={busy} onClick={() => run(() => api.saveModule(appName).then(savedTo))}>
          Save module for your app…
        </Button>
        <CopyButton onCopy={() => api.copySnippet(appName)}>Copy integration snippet</CopyButton>
        <Button icon="save" busy={busy} onClick={() => run(() => api.exportProduct(appName).then(savedTo))}>
          Export product file…
        </Button>
        <span className="ks-grow" />
        <Button variant="danger" onClick={remove}>
          Remove…
        </Button>
      </div>
      {notice}
      {dialog}
    </Card>
  );
}
