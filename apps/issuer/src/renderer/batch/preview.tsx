import type { BatchPreview, DateOrder, PreviewRow, SheetOptions } from '@keyseal/desk';
import { fieldLabel } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Badge, Button, Notice, TextField } from '@keyseal/react';
import { Checkbox, fieldText } from '@keyseal/react/issuing';
import { useCallback, useEffect, useRef } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useLoaded, useSettled } from '../parts/hooks.js';
import { Select } from '../parts/inputs.js';
import { Table } from '../parts/layout.js';
import { counted, numeral } from '../words.js';
import { Columns } from './columns.js';
import { OrderRows } from './orders.js';
import { Skipped } from './skipped.js';

export interface Sheet {
  name: string;
  /** A chosen file's id, or a dropped file's bytes. */
  content: string | Uint8Array<ArrayBuffer>;
  options: Omit<SheetOptions, 'ignoreColumns'> & { unsealedSecrets?: boolean; issueAnyway?: boolean };
  /** The choices made for this sheet and product. The desk remembers them too. */
  mapped?: { appName: string; pairs: Array<[title: string, target: string]> };
}

interface PreviewProps {
  product: ProductDefinition;
  sheet: Sheet;
  onChange: (sheet: Sheet) => void;
  onIssue: () => void;
}

const DATE_ORDERS = [
  ['', 'Not set'],
  ['dmy', 'Day first'],
  ['mdy', 'Month first'],
  ['ymd', 'Year first'],
] as const;
const DECIMAL_MARKS = [
  ['', 'Not set'],
  ['.', 'Point is decimal'],
  [',', 'Comma is decimal'],
] as const;

/** What a sheet would issue. A chosen file is read again whenever the window regains the focus. */
export function Preview({ product, sheet, onChange, onIssue }: PreviewProps): ReactElement {
  const { appName } = product;
  const hasSecrets = useDesk().secrets.some((secret) => secret.product === appName);
  const settled = useSettled(sheet);
  const { value, failure } = useLoaded(
    useCallback(async () => {
      const { options, content, mapped, name } = settled;
      const mapping = mapped?.appName === appName ? mapped.pairs : [];
      return {
        of: settled,
        appName,
        ...(await api.previewBatch({ ...options, name, mapping, product: appName, sheet: content })),
      };
    }, [settled, appName]),
  );
  const { options } = sheet;
  const set = (change: Sheet['options']): void => onChange({ ...sheet, options: { ...options, ...change } });
  const { preview, refusal } = (value?.of === sheet && value.appName === appName && value) || {};
  const pairs = sheet.mapped?.appName === appName ? sheet.mapped.pairs : [];
  const map = (title: string, target: string): void =>
    onChange({
      ...sheet,
      mapped: { appName, pairs: [...pairs.filter(([other]) => other !== title), [title, target]] },
    });

  const help = useRef<HTMLDetailsElement>(null);
  const needsHelp = Boolean(failure) || preview?.problems.some(({ code }) => code.startsWith('ambiguous-'));
  useEffect(() => void (needsHelp && help.current?.setAttribute('open', '')), [needsHelp]);

  return (
    <>
      {failure}
      {refusal && <Notice tone="danger">{refusal}</Notice>}
      {preview && <Summary preview={preview} onIssue={onIssue} />}
      {!failure && !refusal && !preview && <Notice>Checking the rows…</Notice>}
      {(options.issueAnyway || preview?.problems.some(({ code }) => code === 'maybe-issued')) && (
        <Checkbox
          label="Issue anyway the rows that look much like earlier licenses"
          checked={options.issueAnyway ?? false}
          onChange={(issueAnyway) => set({ issueAnyway })}
        />
      )}
      {preview && preview.skipped > 0 && <Skipped preview={preview} />}
      {value && (
        <Columns product={product} layout={value.layout} latest={pairs.at(-1)} needed={Boolean(refusal)} onMap={map} />
      )}
      {hasSecrets && (
        <Checkbox
          label="Include secrets unsealed in rows without an activation request"
          checked={options.unsealedSecrets ?? false}
          onChange={(unsealedSecrets) => set({ unsealedSecrets })}
        />
      )}
      <details className="more" ref={help}>
        <summary className="ks-focusable">How to read the sheet: dates, numbers, encoding</summary>
        <div className="ks-inputs">
          <Select
            label="Date order"
            hint="For a date like 01/02/2031"
            options={DATE_ORDERS}
            value={options.dateOrder ?? ''}
            onChange={(order) => set({ dateOrder: (order || undefined) as DateOrder })}
          />
          <Select
            label="Decimal mark"
            hint="For a number like 1.234"
            options={DECIMAL_MARKS}
            value={options.decimalMark ?? ''}
            onChange={(mark) => set({ decimalMark: (mark || undefined) as '.' })}
          />
          <TextField
            label="Encoding"
            placeholder="Automatic"
            value={options.encoding ?? ''}
            onChange={(text) => set({ encoding: text || undefined })}
          />
          <TextField
            label="Worksheet"
            placeholder="Automatic"
            value={options.worksheet ?? ''}
            onChange={(text) =>
              onChange({ ...sheet, mapped: undefined, options: { ...options, worksheet: text || undefined } })
            }
          />
        </div>
      </details>
      {preview?.orders && preview.problemCount === 0 && <OrderRows orders={preview.orders} />}
      {preview && preview.problemCount === 0 && preview.rows.length > 0 && <Rows product={product} preview={preview} />}
    </>
  );
}

function Summary({ preview, onIssue }: { preview: BatchPreview; onIssue: () => void }): ReactElement {
  const { total, toIssue, alreadyIssued, skipped, problems, problemCount, warnings, layout, orders } = preview;
  if (problemCount > 0) {
    return (
      <>
        <Notice tone="danger">
          The sheet has {counted(problemCount, 'problem')}. Nothing is issued until every row is good.
        </Notice>
        <ul className="problems scrolls ks-focusable" aria-label="Problems" tabIndex={0}>
          {problems.map(({ message }, index) => (
            <li key={index}>{message}</li>
          ))}
        </ul>
      </>
    );
  }
  const toCreate = orders?.toCreate ?? 0;
  const work = [
    toIssue > 0 && `Issue ${counted(toIssue, 'license')}`,
    toCreate > 0 && `${toIssue > 0 ? 'create' : 'Create'} ${counted(toCreate, 'order')}`,
  ].filter(Boolean);
  const counts = [
    (toIssue + alreadyIssued > 0 || !orders) && `${numeral(toIssue)} new, ${numeral(alreadyIssued)} issued before`,
    orders && `${counted(toCreate, 'new order')}, ${numeral(orders.existing)} made before`,
    skipped > 0 && `${numeral(skipped)} skipped`,
  ].filter(Boolean);
  const issue = (toIssue + alreadyIssued > 0 || orders) && (
    <Button variant="primary" onClick={onIssue}>
      {work.length > 0 ? `${work.join(' and ')}…` : 'Write the files again…'}
    </Button>
  );
  // With nothing new to do, a note may be all that the sheet leads to.
  const isGood = issue && (work.length > 0 || warnings.length === 0);
  return (
    <>
      <Notice tone={isGood ? 'success' : 'warning'} action={issue}>
        Checked {counted(total, 'row')}
        {layout.shop && ` from ${layout.shop}`}: {counts.join(', ')}.
        {issue &&
          ` Next, choose a folder for ${toIssue + alreadyIssued > 0 ? 'the license files and ' : ''}the result sheet.`}
      </Notice>
      {warnings.length > 0 && (
        <Notice tone="warning">
          {warnings.map((warning) => (
            <div key={warning}>{warning}</div>
          ))}
        </Notice>
      )}
    </>
  );
}

function Rows({
  product,
  preview: { rows, toIssue, alreadyIssued },
}: {
  product: ProductDefinition;
  preview: BatchPreview;
}): ReactElement {
  const fieldsOf = ({ fields }: PreviewRow): string =>
    Object.entries(product.fields)
      .flatMap(([name, field]) => {
        const [label, value] = [fieldLabel(name, field), fields[name]];
        return value === true ? [label] : value === false || !fieldText(value) ? [] : [`${label}: ${fieldText(value)}`];
      })
      .join(', ');
  return (
    <>
      <Table label="Rows" columns={['Line', 'Customer', 'UID', 'Expires', 'Fields']}>
        {rows.map((row) => (
          <tr key={row.line}>
            <td className="nowrap">{row.line}</td>
            <td>
              {row.customer} {row.alreadyIssued && <Badge>Issued before</Badge>}
              <div className="ks-hint">{[row.email, row.order].filter(Boolean).join(', ')}</div>
            </td>
            <td className="ks-mono">{row.uid || 'Volume'}</td>
            <td className="nowrap">{row.expires ?? 'Never'}</td>
            <td>{fieldsOf(row)}</td>
          </tr>
        ))}
      </Table>
      {toIssue + alreadyIssued > rows.length && (
        <p className="ks-hint">The first {rows.length} rows are shown. All were checked.</p>
      )}
    </>
  );
}
