import type { Preferences } from '@keyseal/desk';
import type { ReactElement } from 'react';
import { api } from '../bridge.js';
import { useDesk } from '../desk.js';
import { useTask } from '../parts/hooks.js';
import { Select } from '../parts/inputs.js';
import { Card, Screen } from '../parts/layout.js';
import { counted } from '../words.js';
import { BackupCard } from './backup.js';
import { StorageCard } from './storage.js';

export function SettingsPage(): ReactElement {
  const { preferences, refresh } = useDesk();
  const { run, notice } = useTask();
  // The command may have set a value that is not among the usual ones.
  const choice = (name: keyof Preferences, label: string, usual: number[], unit: string): ReactElement => (
    <Select
      label={label}
      options={[...new Set([...usual, preferences[name]])].map((count) => [
        String(count),
        count === 0 ? 'Never' : counted(count, unit),
      ])}
      value={String(preferences[name])}
      onChange={(value) => run(() => api.setPreferences({ ...preferences, [name]: Number(value) }).then(refresh))}
    />
  );
  return (
    <Screen title="Settings">
      <Card title="Preferences">
        <div className="two-columns">
          {choice('idleLockMinutes', 'Lock the keys when idle for', [1, 5, 15, 60, 240, 0], 'minute')}
          {choice('expiringDays', 'Count as expiring soon within', [7, 14, 30, 60, 90], 'day')}
        </div>
        {notice}
      </Card>
      <BackupCard />
      <StorageCard />
    </Screen>
  );
}
