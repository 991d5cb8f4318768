import type { MailServer, MailServerSettings } from '@keyseal/desk';
import { Button, Notice, TextField } from '@keyseal/react';
import { MailField } from '@keyseal/react/issuing';
import { useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { FormDialog } from '../parts/form-dialog.js';
import { useDialog, useTask } from '../parts/hooks.js';
import { Password, Select, wholeNumber } from '../parts/inputs.js';
import { Card, Facts } from '../parts/layout.js';

type Security = MailServerSettings['security'];

const SECURITIES: Record<Security, string> = { starttls: 'STARTTLS', tls: 'TLS', optional: 'Only if offered' };
const USUAL_PORTS: Record<Security, string> = { starttls: '587', tls: '465', optional: '25' };

export function ServerCard({ server }: { server: MailServer | undefined }): ReactElement {
  const { refresh } = useDesk();
  const [dialog, open] = useDialog();
  const { run, notice } = useTask();
  const report = (news: string): void => run(() => refresh().then(() => news));
  const edit = (): void =>
    open((close) => (
      <ServerDialog server={server} onSaved={() => report('Saved. Send a test mail to be sure.')} onClose={close} />
    ));
  const test = (): void => open((close) => <TestDialog from={server?.from ?? ''} onSent={report} onClose={close} />);
  const remove = (): void =>
    open((close) => (
      <FormDialog
        danger
        title="Remove the mail server?"
        submitLabel="Remove"
        onSubmit={() => api.setMailServer().then(() => report('The server and its password are removed.'))}
        onClose={close}
      >
        <p className="ks-text">This computer will make drafts instead. Mail that is waiting stays in the outbox.</p>
      </FormDialog>
    ));
  const isOwn = server?.source !== 'environment';
  return (
    <Card title="Mail server" lead="The SMTP server of your mail provider. This setting is for this computer only.">
      {server ? (
        <Facts
          rows={[
            ['Server', `${server.host}:${server.port}`],
            ['Encryption', SECURITIES[server.security]],
            ['User', server.user],
            ['Sender', server.from],
          ]}
        />
      ) : (
        <p className="ks-text">None is set. With one, Mail… sends at once instead of making a draft.</p>
      )}
      {!isOwn && <Notice>The variable KEYSEAL_SMTP chooses the server. Unset it to choose here.</Notice>}
      <div className="ks-row">
        {server && <Button onClick={test}>Send a test mail…</Button>}
        {isOwn && (
          <Button variant={server ? undefined : 'primary'} onClick={edit}>
            {server ? 'Change…' : 'Set the server…'}
          </Button>
        )}
        {isOwn && server && <Button onClick={remove}>Remove…</Button>}
      </div>
      {notice}
      {dialog}
    </Card>
  );
}

function ServerDialog({
  server,
  onSaved,
  onClose,
}: {
  server?: MailServer;
  onSaved: () => void;
  onClose: () => void;
}): ReactElement {
  const { host = '', port = 587, security = 'starttls', user = '', from = '' } = server ?? {};
  const [draft, setDraft] = useState({ host, port: String(port), security, user, from, password: '' });
  const box = (name: keyof typeof draft): { value: string; onChange: (value: string) => void } => ({
    value: draft[name],
    onChange: (value) => setDraft({ ...draft, [name]: value }),
  });
  function secure(chosen: string): void {
    const isUsual = draft.port === USUAL_PORTS[draft.security];
    setDraft({ ...draft, security: chosen as Security, port: isUsual ? USUAL_PORTS[chosen as Security] : draft.port });
  }
  const keeps = server?.hasPassword && draft.host === host && draft.user === user;
  return (
    <FormDialog
      title="Mail server"
      submitLabel="Save"
      onSubmit={() => api.setMailServer({ ...draft, port: wholeNumber(draft.port) }).then(onSaved)}
      onClose={onClose}
    >
      <TextField required label="Server" placeholder="smtp.example.com" {...box('host')} />
      <div className="two-columns">
        <Select label="Encryption" options={Object.entries(SECURITIES)} value={draft.security} onChange={secure} />
        <TextField required label="Port" inputMode="numeric" {...box('port')} />
        <TextField label="User" autoComplete="off" hint="Empty if the server wants none." {...box('user')} />
        <Password
          label="Password"
          hint={keeps ? 'Empty keeps the stored one.' : 'It is kept in the keyring.'}
          {...box('password')}
        />
      </div>
      <TextField required label="Sender" hint="As in Acme <licenses@example.com>. Answers go there." {...box('from')} />
    </FormDialog>
  );
}

function TestDialog({
  from,
  onSent,
  onClose,
}: {
  from: string;
  onSent: (news: string) => void;
  onClose: () => void;
}): ReactElement {
  const [to, setTo] = useState(/<(.*)>/.exec(from)?.[1] ?? from);
  return (
    <FormDialog
      title="Send a test mail"
      submitLabel="Send"
      onSubmit={() => api.testMail(to).then(() => onSent(`The server took the mail. Look in the inbox of ${to}.`))}
      onClose={onClose}
    >
      <MailField required label="To" value={to} onChange={setTo} />
    </FormDialog>
  );
}
