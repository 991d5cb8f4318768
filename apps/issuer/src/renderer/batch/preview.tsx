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

export interface Sheet {
  name: string;
  /** A chosen file's id, or a dropped file's bytes. */
  content: string | Uint8Array<ArrayBuffer>;
  options: Omit<SheetOptions, 'ignoreColumns'> & { ignore?: string; unsealedSecrets?: boolean };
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
      const { ignore, ...options } = settled.options;
      const ignoreColumns = ignore
        ?.split(',')
        .map((title) => title.trim())
        .filter(Boolean);
      return {
        of: settled,
        appName,
        ...(await api.previewBatch({ ...options, ignoreColumns, product: appName, sheet: settled.content })),
      };
    }, [settled, appName]),
  );
  const { options } = sheet;
  const set = (change: Sheet['options']): void => onChange({ ...sheet, options: { ...options, ...change } });
  const preview = value?.of === sheet && value.appName === appName ? value : undefined;

  const help = useRef<HTMLDetailsElement>(null);
  const needsHelp = Boolean(failure) || preview?.problems.some(({ code }) => code.startsWith('ambiguous-'));
  useEffect(() => void (needsHelp && help.current?.setAttribute('open', '')), [needsHelp]);

  return (
    <>
      {failure ?? (preview ? <Summary preview={preview} onIssue={onIssue} /> : <Notice>Checking the rows…</Notice>)}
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
            onChange={(text) => set({ worksheet: text || undefined })}
          />
          <TextField
            label="Columns to ignore"
            hint="Separated by commas"
            value={options.ignore ?? ''}
            onChange={(ignore) => set({ ignore })}
          />
        </div>
      </details>
      {preview && preview.problemCount === 0 && preview.rows.length > 0 && <Rows product={product} preview={preview} />}
    </>
  );
}

function Summary({ preview, onIssue }: { preview: BatchPreview; onIssue: () => void }): ReactElement {
  const { total, toIssue, alreadyIssued, problems, problemCount, warnings } = preview;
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
  const issue = (
    <Button variant="primary" onClick={onIssue}>
      {toIssue > 0 ? `Issue ${counted(toIssue, 'license')}…` : 'Write the files again…'}
    </Button>
  );
  return (
    <>
      <Notice tone="success" action={issue}>
        Checked {counted(total, 'row')}: {numeral(toIssue)} new, {numeral(alreadyIssued)} issued before.
      </Notice>
      {warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
    </>
  );
}

function Rows({
  product,
  preview: { rows, total },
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
      {total > rows.length && <p className="ks-hint">The first {rows.length} rows are shown. All were checked.</p>}
    </>
  );
}
