import { Button } from '@keyseal/react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import type { News } from '../parts/hooks.js';
import { Card } from '../parts/layout.js';
import { counted, savedTo } from '../words.js';
import { useFeatureSecret, useSigningKey } from './choices.js';

interface JobProps {
  /** Tells whether there was news, which a cancelled file dialog does not give. */
  report: (news: News) => boolean;
  onClose: () => void;
}

export function OtherFiles(): ReactElement {
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  function report(news: News): boolean {
    run(() => news);
    return news !== undefined;
  }
  async function verify(): Promise<News> {
    const verdict = await api.verifyManifest();
    return (
      verdict &&
      (verdict.valid
        ? `The signature holds for ${counted(verdict.files.length, 'file')}.`
        : { tone: 'danger', text: verdict.message })
    );
  }
  return (
    <Card
      title="Other files"
      lead="Sign JSON or any file with a manifest beside it, or seal an asset so that only a license opens it."
    >
      <div className="ks-row">
        <Button onClick={() => open((close) => <ManifestDialog report={report} onClose={close} />)}>Sign files…</Button>
        <Button busy={busy} onClick={() => run(verify)}>
          Verify a manifest…
        </Button>
        <Button onClick={() => open((close) => <SealDialog report={report} onClose={close} />)}>Seal an asset…</Button>
      </div>
      {notice}
      {dialog}
    </Card>
  );
}

function ManifestDialog({ report, onClose }: JobProps): ReactElement {
  const key = useSigningKey();
  async function sign(): Promise<boolean> {
    const signed = await api.signManifest(key.read());
    return report(signed && `Signed ${counted(signed.files.length, 'file')} with ${signed.path}`);
  }
  return (
    <FormDialog title="Sign files" submitLabel="Choose files…" onSubmit={sign} onClose={onClose}>
      <p className="ks-text">
        The files stay as they are. Save the manifest in their folder or above it, and ship it with them.
      </p>
      {key.inputs}
    </FormDialog>
  );
}

function SealDialog({ report, onClose }: JobProps): ReactElement {
  const secret = useFeatureSecret();
  return (
    <FormDialog
      title="Seal an asset"
      submitLabel="Choose the file…"
      onSubmit={async () => report(savedTo(await api.sealAsset(secret.read())))}
      onClose={onClose}
    >
      <p className="ks-text">You get an encrypted copy. Ship that, and keep the original.</p>
      {secret.inputs}
    </FormDialog>
  );
}
