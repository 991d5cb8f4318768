/** A small React app, by path. Without the lines marked `// licensing` it is the baseline. */
export const APP_FILES = {
  'product.json': `{
  "appName": "Studio",
  "licenseClass": "StudioLicense",
  "supportEmail": "licenses@example.com",
  "fields": {
    "Export": { "type": "boolean", "label": "Export to PDF" }
  }
}
`,
  'react/main.js': `import { app, BrowserWindow, ipcMain } from 'electron';
import { join } from 'node:path';
import { startLicensing } from '@keyseal/electron'; // licensing
import certificate from '../LicenseVerify.cer'; // licensing
import product from '../product.json'; // licensing

const licensing = startLicensing({ product, certificates: [certificate] }); // licensing

ipcMain.handle('export', async () => {
  await licensing.require('Export'); // licensing
  return 'Exported';
});

app.whenReady().then(() => {
  const window = new BrowserWindow({ width: 900, height: 700, webPreferences: { preload: join(__dirname, 'preload.js') } });
  return window.loadFile('index.html');
});
`,
  'react/preload.js': `import { contextBridge, ipcRenderer } from 'electron';
import { exposeLicensing } from '@keyseal/electron/preload'; // licensing

exposeLicensing(); // licensing
contextBridge.exposeInMainWorld('studio', { export: () => ipcRenderer.invoke('export') });
`,
  'react/renderer.jsx': `import { useState } from 'react';
import { createRoot } from 'react-dom/client';
import { ActivationDialog, Feature, LicenseButton, LicenseProvider } from '@keyseal/react'; // licensing

function App() {
  const [status, setStatus] = useState('');
  let exportButton = <button onClick={() => window.studio.export().then(setStatus)}>Export</button>;
  exportButton = <Feature name="Export">{exportButton}</Feature>; // licensing
  return <main><h1>Studio</h1>{exportButton}<output>{status}</output></main>;
}

createRoot(document.getElementById('root')).render(
  <LicenseProvider><App /><LicenseButton /><ActivationDialog /></LicenseProvider>, // licensing
);
`,
  'react/index.html': `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta http-equiv="Content-Security-Policy" content="default-src 'self'" />
  <title>Studio</title>
  <div id="root"></div>
  <script src="dist/renderer.js"></script>
</html>
`,
  'react/package.json': `{ "name": "studio", "version": "1.0.0", "main": "dist/main.js" }
`,
  'react/build.mjs': `import { build } from 'esbuild';

const common = { absWorkingDir: import.meta.dirname, bundle: true, minify: true, outdir: 'dist' };
await build({
  ...common,
  entryPoints: ['main.js', 'preload.js'],
  platform: 'node',
  target: 'node20',
  external: ['electron', '@primno/dpapi'],
  loader: { '.cer': 'binary' },
});
await build({ ...common, entryPoints: ['renderer.jsx'], jsx: 'automatic' });
`,
};
