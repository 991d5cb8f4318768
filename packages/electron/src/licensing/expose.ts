import { MAX_TEXT_LENGTH } from '@keyseal/licensing/model';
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
  const calls = connectChannels<Omit<LicensingBridge, 'onState' | 'onRequest'>>(BRIDGE_NAME, {
    state: true,
    uid: true,
    request: true,
    activate: true,
    activateFromFile: true,
    moveSeat: true,
    refresh: true,
    deactivate: true,
    seatRelease: true,
    lastReceipt: true,
    importRevocationList: true,
    copy: true,
    save: true,
    mail: true,
    openLink: true,
  });
  const bridge: LicensingBridge = {
    ...calls,
    activate: (license) => calls.activate(clipped(license)),
    onState: subscribeTo<LicenseState>(BRIDGE_NAME, 'state'),
    onRequest: subscribeTo(BRIDGE_NAME, 'request'),
  };
  contextBridge.exposeInMainWorld(BRIDGE_NAME, bridge);
}

/** Merely receiving a huge text would hold the main process. One character past the limit earns the same refusal. */
function clipped(license: string | Uint8Array): string | Uint8Array {
  return typeof license === 'string' || ArrayBuffer.isView(license) ? license.slice(0, MAX_TEXT_LENGTH + 1) : license;
}
