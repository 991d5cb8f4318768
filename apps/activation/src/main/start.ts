import { startLicensing } from '@keyseal/electron';
import type { LicensingOptions } from '@keyseal/electron';
import { createSecureWindow, runApp, serveChannels } from '@keyseal/electron/shell';
import { BUILT_IN } from './built-in.js';

export function startApp(
  testOptions?: Pick<LicensingOptions, 'clock' | 'hardware' | 'checkIntervalMs' | 'autoRefresh'>,
): void {
  const { product, certificates, revocationList, buildDate } = BUILT_IN;
  const licensing = startLicensing({ product, certificates, revocationList, buildDate, ...testOptions });
  serveChannels('workbench', async () => (await import('./channels.js')).workbenchChannels(licensing));
  runApp(() => createSecureWindow({ width: 1060, height: 720, minWidth: 640, minHeight: 480, useContentSize: true }));
}
