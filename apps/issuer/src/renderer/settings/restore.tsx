import type { RestoreReport } from '@keyseal/desk';
import { Notice, useText } from '@keyseal/react';
import { Checkbox } from '@keyseal/react/issuing';
import { useId, useRef, useState } from 'react';
import type { ReactElement } from 'react';
import type { Picked, ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { FileInput, idOf } from '../parts/inputs.js';
import { dayOf } from '../words.js';
import './sentences.css';

interface Preview {
  report?: RestoreReport;
  error?: unknown;
}

export function RestoreDialog({
  onRestored,
  onClose,
}: {
  onRestored: (result: ResultOf<'restore'>) => void;
  onClose: () => void;
}): ReactElement {
  const { refresh } = useDesk();
  const { explainError } = useText();
  const [file, setFile] = useState<Picked>();
  const [preview, setPreview] = useState<Preview>();
  const [accepted, setAccepted] = useState(false);
  const reading = useRef<Promise<Preview>>(undefined);

  function choose(chosen: Picked): void {
    setFile(chosen);
    setPreview(undefined);
    setAccepted(false);
    const read = api.previewRestore(chosen.id).then(
      (report) => ({ report }),
      (error: unknown) => ({ error }),
    );
    reading.current = read;
    void read.then((outcome) => reading.current === read && setPreview(outcome));
  }

  async function restore(): Promise<boolean> {
    const id = idOf(file, 'the backup');
    const { report } = (await reading.current) ?? {};
    // A click that came before the report is no answer to it.
    if (!report || (!preview && (report.teamLedger || report.differences.length > 0))) return false;
    if (report.teamLedger && !accepted)
      throw new Error('Tick the box to restore a private copy, or cancel and connect first.');
    const result = await api.restore(id);
    await refresh();
    onRestored(result);
    return true;
  }

  const { report, error } = preview ?? {};
  return (
    <FormDialog size="wide" title="Restore a backup" submitLabel="Restore" onSubmit={restore} onClose={onClose}>
      <p className="ks-text">It adds what the backup has and this computer lacks. Nothing here is deleted or undone.</p>
      <FileInput label="Backup file" kind="backup" value={file} onChange={choose} />
      {file && !preview && <Notice>Comparing the backup with this computer…</Notice>}
      {error !== undefined && <Notice tone="danger">{explainError(error)}</Notice>}
      {report?.warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {report?.teamLedger && (
        <Checkbox label="Restore it as a private copy for now" checked={accepted} onChange={setAccepted} />
      )}
      {report && (
        <>
          <Sentences
            title={`Comes back from the backup of ${dayOf(report.createdAt)}`}
            sentences={report.comesBack.length > 0 ? report.comesBack : ['Nothing: this computer has all of it.']}
          />
          <Sentences title="Differs, and stays as it is here" sentences={report.differences} />
        </>
      )}
    </FormDialog>
  );
}

export function Sentences({ title, sentences }: { title: string; sentences: string[] }): ReactElement | undefined {
  const id = useId();
  if (sentences.length === 0) return undefined;
  return (
    <div>
      <h3 id={id} className="ks-label">
        {title}
      </h3>
      <ul className="sentences" aria-labelledby={id}>
        {sentences.map((sentence, index) => (
          <li key={index}>{sentence}</li>
        ))}
      </ul>
    </div>
  );
}
