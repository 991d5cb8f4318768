import type { MailKind, MailPreview, MailTemplate } from '@keyseal/desk';
import { Notice, useText } from '@keyseal/react';
import { useCallback, useMemo, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useLoaded, useSettled } from '../parts/hooks.js';
import { Card, Facts } from '../parts/layout.js';
import { HtmlView } from './html-view.js';
import { Switch } from './switch.js';

const VIEWS = ['HTML', 'Text'] as const;

/** The mail of a made-up customer, as the template is typed. */
export function Preview({ kind, subject, text, html }: MailTemplate & { kind: MailKind }): ReactElement {
  const { explainError } = useText();
  const product = useDesk().product?.appName;
  const [view, setView] = useState<(typeof VIEWS)[number]>('HTML');
  const wanted = useSettled(
    useMemo(() => ({ kind, product, template: { subject, text, html } }), [kind, product, subject, text, html]),
  );
  const load = useCallback(
    (): Promise<{ mail?: MailPreview; fault?: unknown }> =>
      api.previewMail(wanted).then(
        (mail) => ({ mail }),
        (fault: unknown) => ({ fault }),
      ),
    [wanted],
  );
  const { mail, fault } = useLoaded(load).value ?? {};
  return (
    <Card
      title="Preview"
      actions={<Switch label="Form of the preview" options={VIEWS} value={view} onChange={setView} />}
    >
      {fault !== undefined && <Notice tone="warning">{explainError(fault)}</Notice>}
      {mail && (
        <Facts
          rows={[
            ['Subject', mail.subject],
            ['Attached', mail.attachments.join(', ')],
          ]}
        />
      )}
      {mail && view === 'HTML' && <HtmlView html={mail.html} />}
      {mail && view === 'Text' && <pre className="mail-text">{mail.text}</pre>}
    </Card>
  );
}
