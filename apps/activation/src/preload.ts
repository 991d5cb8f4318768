import type { ApiOf } from '@keyseal/electron/bridge';
import { connectChannels, exposeLicensing } from '@keyseal/electron/preload';
import { contextBridge } from 'electron';
import type { WorkbenchChannels } from './main/channels.js';

type Workbench = ApiOf<WorkbenchChannels>;

declare global {
  interface Window {
    workbench: Workbench;
  }
}

exposeLicensing();
contextBridge.exposeInMainWorld(
  'workbench',
  connectChannels<Workbench>('workbench', { settings: true, open: true, preview: true, copy: true, save: true }),
);
