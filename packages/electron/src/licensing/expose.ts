import { contextBridge } from 'electron';
import { BRIDGE_NAME } from '../bridge.js';
import type { LicenseState, LicensingBridge } from '../bridge.js';
import { connectChannels, subscribeTo } from '../ipc/expose.js';

/**
 * In a preload: gives the page `window.keyseal`, which `LicenseProvider` uses.
 *
 * @example
 * import { exposeLicensing } from '@keyseal/electron/preload';
 * exposeLicensing();
 */
export function exposeLicensing(): void {
  const bridge: LicensingBridge = {
    ...connectChannels<Omit<LicensingBridge, 'onState' | 'onRequest'>>(BRIDGE_NAME, {
      state: true,
      uid: true,
      request: true,
      activate: true,
      activateFromFile: true,
      deactivate: true,
      lastReceipt: true,
      importRevocationList: true,
      copy: true,
      save: true,
      mail: true,
    }),
    onState: subscribeTo<LicenseState>(BRIDGE_NAME, 'state'),
    onRequest: subscribeTo(BRIDGE_NAME, 'request'),
  };
  contextBridge.exposeInMainWorld(BRIDGE_NAME, bridge);
}
