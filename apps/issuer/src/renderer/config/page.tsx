import type { SectionInfo } from '@keyseal/config';
import { Badge, Button, Notice } from '@keyseal/react';
import { useCallback, useState } from 'react';
import type { ComponentType, ReactElement } from 'react';
import type { Picked, ResultOf } from '../../api.js';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useDialog, useLoaded, useTask } from '../parts/hooks.js';
import { Card, Empty, Screen, Table } from '../parts/layout.js';
import { keyName } from '../words.js';
import { protectionOf } from './choices.js';
import { ProtectDialog, SignDialog, UnprotectDialog, ValueDialog } from './dialogs.js';
import type { SectionProps } from './dialogs.js';
import { OtherFiles } from './other-files.js';

export function ConfigurationPage(): ReactElement {
  const { refresh } = useDesk();
  const [dialog, open] = useDialog();
  const { run, notice } = useTask();
  const [opened, setOpened] = useState<{ file: Picked; certificate?: Picked; folder?: Picked }>();
  const { value: config, failure } = useLoaded(
    useCallback(
      async () =>
        opened && {
          file: opened.file,
          ...(await api.readConfig({
            file: opened.file.id,
            certificate: opened.certificate?.id,
            folder: opened.folder?.id,
          })),
        },
      [opened],
    ),
  );

  const choose = (): void => run(() => api.pick('config').then((file) => file && setOpened({ file })));
  const verifyWith = (file: Picked): void =>
    run(async () => {
      const chosen = await api.pick('certificate');
      if (!chosen) return;
      await api.checkCertificate(chosen.id);
      setOpened({ ...opened, file, certificate: chosen });
    });
  const allowFolder = (file: Picked): void =>
    run(() => api.pick('configFolder').then((folder) => folder && setOpened({ ...opened, file, folder })));
  const onDone: SectionProps['onDone'] = (news, warnings, copy) =>
    run(async () => {
      if (opened) setOpened({ file: copy ?? opened.file, folder: opened.folder });
      await refresh();
      return warnings.length > 0 ? { tone: 'warning', text: [news, ...warnings].join(' ') } : news;
    });

  function fileCard({
    file,
    path,
    sections,
    verdict,
    hasSignature,
    outside,
    hasDpapi,
  }: NonNullable<typeof config>): ReactElement {
    const target = { file: file.id, folder: opened?.folder?.id };
    const edit = (label: string, Form: ComponentType<SectionProps>, section: SectionInfo): ReactElement => (
      <Button
        variant="quiet"
        onClick={() =>
          open((close) => (
            <Form target={target} section={section} hasDpapi={hasDpapi} onDone={onDone} onClose={close} />
          ))
        }
      >
        {label}
      </Button>
    );
    const signed = verdict?.valid ? verdict.sections : undefined;
    const actions = (
      <>
        {hasSignature && <Button onClick={() => verifyWith(file)}>Verify with a certificate…</Button>}
        <Button
          variant="primary"
          onClick={() =>
            open((close) => (
              <SignDialog target={target} sections={sections} signed={signed} onDone={onDone} onClose={close} />
            ))
          }
        >
          Sign…
        </Button>
      </>
    );
    return (
      <Card title={file.name} lead={path} actions={actions}>
        {outside && (
          <Notice tone="warning" action={<Button onClick={() => allowFolder(file)}>Allow a folder…</Button>}>
            {outside} To add values, sign or verify, allow a folder that holds that file.
          </Notice>
        )}
        {!(outside && verdict?.reason === 'malformed') && <Signature verdict={verdict} hasSignature={hasSignature} />}
        {opened?.certificate && (
          <div className="ks-row">
            <span className="ks-hint">Checked with {opened.certificate.name}.</span>
            <Button variant="quiet" onClick={() => setOpened({ ...opened, certificate: undefined })}>
              Use my own keys
            </Button>
          </div>
        )}
        <Table label="Sections" columns={['Section', 'Protection', '']}>
          {sections.map((section) => (
            <tr key={section.name}>
              <th scope="row">
                {section.name} {section.source && <span className="ks-hint">in {section.source}</span>}
              </th>
              <td>
                {section.provider ? (
                  <Badge tone="success">{protectionOf(section).name}</Badge>
                ) : (
                  <Badge>Readable</Badge>
                )}
              </td>
              <td className="row-actions">
                {edit('Add a value…', ValueDialog, section)}
                {section.provider
                  ? edit('Unprotect…', UnprotectDialog, section)
                  : edit('Protect…', ProtectDialog, section)}
              </td>
            </tr>
          ))}
        </Table>
        {sections.some(({ name, provider }) => name === 'appSettings' && provider) && (
          <div className="ks-row">
            <span className="ks-hint">Does appSettings take values from a file outside this folder?</span>
            <Button variant="quiet" onClick={() => allowFolder(file)}>
              Allow a folder…
            </Button>
          </div>
        )}
      </Card>
    );
  }

  return (
    <Screen
      title="Configuration"
      lead="Sign what must not be edited, and encrypt what must not be read."
      actions={opened && <Button onClick={choose}>Open another file…</Button>}
    >
      {notice}
      {failure}
      {config && fileCard(config)}
      {!opened && (
        <Empty
          title="Open an app.config or web.config"
          lead="See its sections, which of them are protected, and whether its signature holds."
          actions={
            <Button variant="primary" onClick={choose}>
              Open a file…
            </Button>
          }
        />
      )}
      <OtherFiles />
      {dialog}
    </Screen>
  );
}

function Signature({ verdict, hasSignature }: Pick<ResultOf<'readConfig'>, 'verdict' | 'hasSignature'>): ReactElement {
  const { keyring } = useDesk();
  if (!hasSignature) return <Notice>The file is not signed.</Notice>;
  if (!verdict)
    return (
      <Notice tone="warning">
        The file is signed, and you have no key to check that with. Verify it with a certificate.
      </Notice>
    );
  if (!verdict.valid) {
    const cause = { altered: 'The file was changed after it was signed.', untrusted: 'Another key signed the file.' }[
      verdict.reason as string
    ];
    return <Notice tone="danger">The signature does not hold. {cause ?? verdict.message}</Notice>;
  }
  const { thumbprint, sections, unsignedFiles } = verdict;
  const key = keyring.keys.find((other) => other.thumbprint === thumbprint);
  return (
    <Notice tone={unsignedFiles.length > 0 ? 'warning' : 'success'}>
      The signature holds for {sections?.join(', ') ?? 'the whole file'}. Signed by {key ? keyName(key) : thumbprint}.
      {unsignedFiles.length > 0 && ` It leaves out ${unsignedFiles.join(', ')}.`}
    </Notice>
  );
}
