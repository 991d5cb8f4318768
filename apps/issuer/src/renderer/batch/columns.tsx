import type { SheetLayout } from '@keyseal/desk';
import { fieldLabel } from '@keyseal/licensing/model';
import type { ProductDefinition } from '@keyseal/licensing/model';
import { Checkbox } from '@keyseal/react/issuing';
import { useEffect, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import { Select } from '../parts/inputs.js';
import { Table } from '../parts/layout.js';
import { counted } from '../words.js';
import './columns.css';

interface ColumnsProps {
  product: ProductDefinition;
  layout: SheetLayout;
  /** The last choice, which the layout may not show yet. */
  latest?: readonly [title: string, target: string];
  /** Whether the sheet cannot be read until a column is mapped. */
  needed: boolean;
  onMap: (title: string, target: string) => void;
}

/** Lets the vendor say what each column fills. */
export function Columns({ product, layout, latest, needed, onMap }: ColumnsProps): ReactElement {
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => void (needed && details.current?.setAttribute('open', '')), [needed]);
  const [showEmpty, setShowEmpty] = useState(false);
  const { columns, targets } = layout;
  const labelOf = (name: string): string => (product.fields[name] ? fieldLabel(name, product.fields[name]) : name);
  const choices = [['ignore', 'Ignore'] as const, ...targets.map((name) => [name, labelOf(name)] as const)];
  const used = columns.filter(({ fills }) => fills.length > 0).length;
  const empty = columns.filter(({ sample, chosen }) => !sample && !chosen);

  return (
    <details className="more" ref={details}>
      <summary className="ks-focusable">
        Map the columns ({used} of {columns.length} in use)
      </summary>
      <p className="ks-hint">
        Your choices are remembered for this product’s {layout.shop ? `${layout.shop} exports` : 'sheets'}.
      </p>
      <div className="column-map">
        <Table label="Columns" columns={['Column', 'First value', 'Fills']}>
          {columns.map((column, index) => {
            if (!showEmpty && empty.includes(column)) return undefined;
            const { title, sample, fills, chosen, automatic } = column;
            const isDisplaced = !chosen && fills.length === 0 && automatic.length > 0;
            const byItself = isDisplaced ? 'Not used: another column is mapped' : automatic.map(labelOf).join(', ');
            return (
              <tr key={index}>
                <td className="wrap">{title}</td>
                <td className="wrap ks-muted">{sample}</td>
                <td>
                  <Select
                    hideLabel
                    label={`What ${title} fills`}
                    options={[
                      ['auto', byItself && !isDisplaced ? `${byItself} (automatic)` : byItself || 'Not used'],
                      ...choices,
                    ]}
                    value={latest?.[0] === title ? latest[1] : (chosen ?? 'auto')}
                    onChange={(target) => onMap(title, target)}
                  />
                </td>
              </tr>
            );
          })}
        </Table>
      </div>
      {empty.length > 0 && (
        <Checkbox label={`Show ${counted(empty.length, 'empty column')}`} checked={showEmpty} onChange={setShowEmpty} />
      )}
    </details>
  );
}
