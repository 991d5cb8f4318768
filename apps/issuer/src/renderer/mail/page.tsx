import { Activity, useState } from 'react';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useLoaded } from '../parts/hooks.js';
import { Screen } from '../parts/layout.js';
import { Outbox } from './outbox.js';
import { ServerCard } from './server.js';
import { Switch } from './switch.js';
import { Templates } from './templates.js';

const PARTS = ['Outbox', 'Templates', 'Server'] as const;

const loadServer = (): Promise<{ server: Awaited<ReturnType<typeof api.mailServer>> }> =>
  api.mailServer().then((server) => ({ server }));

export function MailPage(): ReactElement {
  const [part, setPart] = useState<(typeof PARTS)[number]>('Outbox');
  const { value, failure } = useLoaded(loadServer);
  const mode = (name: typeof part): 'visible' | 'hidden' => (name === part ? 'visible' : 'hidden');
  return (
    <Screen title="Mail" actions={<Switch label="Parts of Mail" options={PARTS} value={part} onChange={setPart} />}>
      {failure}
      <Activity mode={mode('Outbox')}>
        <Outbox server={value && (value.server ?? 'none')} onSetUp={() => setPart('Server')} />
      </Activity>
      <Activity mode={mode('Templates')}>
        <Templates />
      </Activity>
      <Activity mode={mode('Server')}>{value && <ServerCard server={value.server} />}</Activity>
    </Screen>
  );
}
