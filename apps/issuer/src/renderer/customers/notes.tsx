import type { CustomerPage } from '@keyseal/desk';
import { Button, TextField, useText } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { Card } from '../parts/layout.js';

export function Notes({ customer: { key, notes } }: { customer: CustomerPage }): ReactElement {
  const { refresh } = useDesk();
  const { dateTime } = useText();
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const [text, setText] = useState('');

  async function add(): Promise<void> {
    await api.addCustomerNote({ key, text });
    setText('');
    await refresh();
  }
  const remove = (id: string): void =>
    open((close) => (
      <FormDialog
        danger
        title="Remove the note?"
        submitLabel="Remove"
        onSubmit={() => api.removeCustomerNote(id).then(refresh)}
        onClose={close}
      >
        <p className="ks-text">This cannot be undone.</p>
      </FormDialog>
    ));
  return (
    <Card title="Notes" lead="For you and your colleagues. They are part of the customer's export.">
      <TextField hideLabel label="New note" placeholder="Write a note" rows={2} value={text} onChange={setText} />
      <div>
        <Button busy={busy} disabled={text.trim() === ''} onClick={() => run(add)}>
          Add note
        </Button>
      </div>
      {notice}
      {notes.length > 0 && (
        <ol className="history notes" aria-label="Notes">
          {notes.map(({ id, at, by, text: written }) => (
            <li key={id}>
              <div className="ks-row ks-spread">
                <span className="ks-muted">{`${dateTime(at)}${by && `, by ${by}`}`}</span>
                <Button variant="quiet" className="small" onClick={() => remove(id)}>
                  Remove…
                </Button>
              </div>
              {written}
            </li>
          ))}
        </ol>
      )}
      {dialog}
    </Card>
  );
}
