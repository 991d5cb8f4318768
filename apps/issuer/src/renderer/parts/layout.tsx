import { useId } from 'react';
import type { ReactElement, ReactNode } from 'react';

interface Titled {
  title: string;
  lead?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

/** A page of the sidebar. With `fill` it is as high as the window, and its content scrolls by itself. */
export function Screen({ title, lead, actions, fill, children }: Titled & { fill?: boolean }): ReactElement {
  return (
    <div className={fill ? 'screen screen-fill' : 'screen'}>
      <header className="screen-head">
        <div className="screen-title">
          <h1>{title}</h1>
          {lead && <p className="ks-muted">{lead}</p>}
        </div>
        {actions && <div className="ks-row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Card({ title, lead, actions, children }: Titled): ReactElement {
  const id = useId();
  return (
    <div role="group" aria-labelledby={id} className="ks-card ks-stack">
      <div className="ks-row ks-spread">
        <div className="screen-title">
          <h2 id={id} className="ks-heading">
            {title}
          </h2>
          {lead && <p className="ks-muted">{lead}</p>}
        </div>
        {actions && <div className="ks-row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

/** What a page shows while it has nothing, and the way to change that. */
export function Empty({ title, lead, actions, children }: Titled): ReactElement {
  return (
    <div className="empty">
      <h2 className="ks-heading">{title}</h2>
      <p className="ks-muted">{lead}</p>
      {actions && <div className="ks-row">{actions}</div>}
      {children}
    </div>
  );
}

export function Table({
  label,
  columns,
  children,
}: {
  label: string;
  columns: ReactNode[];
  children: ReactNode;
}): ReactElement {
  return (
    <table className="table" aria-label={label}>
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={index} scope="col">
              {column || <span className="ks-hidden">Actions</span>}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

/** Labelled values; an empty one is left out. */
export function Facts({ rows }: { rows: Array<readonly [label: string, value: ReactNode]> }): ReactElement {
  return (
    <dl className="ks-facts">
      {rows.flatMap(([label, value], index) =>
        value ? [<dt key={index}>{label}</dt>, <dd key={`${index}:`}>{value}</dd>] : [],
      )}
    </dl>
  );
}
