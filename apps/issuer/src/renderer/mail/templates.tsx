import type { MailKind, MailTemplate, SavedTemplate } from '@keyseal/desk';
import { Badge, Button, TextField } from '@keyseal/react';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useLoaded, useTask } from '../parts/hooks.js';
import { Select } from '../parts/inputs.js';
import { Card, Facts } from '../parts/layout.js';
import { Preview } from './preview.js';
import { KIND_NAMES } from './words.js';

export function Templates(): ReactElement | undefined {
  const { value: templates, failure } = useLoaded(api.mailTemplates);
  const [kind, setKind] = useState<MailKind>('license');
  // An edit outlives a look at another template.
  const [edits, setEdits] = useState<Partial<Record<MailKind, MailTemplate>>>({});
  const saved = templates?.find((template) => template.kind === kind);
  if (!saved) return failure;
  const options = Object.entries(KIND_NAMES).map(
    ([other, name]) => [other, edits[other as MailKind] && other !== kind ? `${name} (not saved)` : name] as const,
  );
  const chooser = (
    <Select hideLabel label="Template" options={options} value={kind} onChange={(next) => setKind(next as MailKind)} />
  );
  const { subject, text, html } = edits[kind] ?? saved;
  return (
    <div className="mail-editor">
      <Card title="Template" actions={chooser}>
        <Editor
          key={kind}
          saved={saved}
          edit={edits[kind]}
          onEdit={(edit) => setEdits((others) => ({ ...others, [kind]: edit }))}
        />
      </Card>
      <Preview kind={kind} subject={subject} text={text} html={html} />
    </div>
  );
}

interface EditorProps {
  saved: SavedTemplate;
  edit: MailTemplate | undefined;
  onEdit: (edit: MailTemplate | undefined) => void;
}

function Editor({ saved, edit, onEdit }: EditorProps): ReactElement {
  const { refresh } = useDesk();
  const [dialog, open] = useDialog();
  const { run, busy, notice } = useTask();
  const { kind, placeholders } = saved;
  const { subject, text, html } = edit ?? saved;
  const template = { subject, text, html };
  const change = (part: keyof MailTemplate) => (value: string) => onEdit({ ...template, [part]: value });
  const settled = (news: string): Promise<string> =>
    refresh().then(() => {
      onEdit(undefined);
      return news;
    });
  const reset = (): void =>
    open((close) => (
      <FormDialog
        danger
        title="Go back to Keyseal's wording?"
        submitLabel="Reset"
        onSubmit={() => api.resetMailTemplate(kind).then(() => run(() => settled("It has Keyseal's wording again.")))}
        onClose={close}
      >
        <p className="ks-text">Your subject, text and HTML of this template are lost, for everyone on this ledger.</p>
      </FormDialog>
    ));
  const save = (): Promise<string> =>
    api.saveMailTemplate({ kind, template }).then(() => settled('Saved. Mail that is still waiting uses it too.'));
  return (
    <>
      <TextField label="Subject" value={subject} onChange={change('subject')} />
      <TextField
        label="Text"
        rows={12}
        hint="A line whose placeholders are all empty is left out."
        value={text}
        onChange={change('text')}
      />
      <details className="more" open={saved.html !== '' || undefined}>
        <summary>Your own HTML</summary>
        <TextField
          mono
          label="HTML"
          rows={8}
          hint="Empty: it is made from the text."
          value={html}
          onChange={change('html')}
        />
      </details>
      <details className="more">
        <summary>Placeholders</summary>
        <Facts rows={Object.entries(placeholders).map(([name, meaning]) => [`{{${name}}}`, meaning])} />
      </details>
      <div className="ks-row">
        <Button variant="primary" busy={busy} onClick={() => edit && run(save)}>
          Save
        </Button>
        {edit && <Button onClick={() => onEdit(undefined)}>Discard</Button>}
        {saved.edited && <Button onClick={reset}>Reset…</Button>}
        {edit && <Badge tone="warning">Not saved</Badge>}
      </div>
      {notice}
      {dialog}
    </>
  );
}
