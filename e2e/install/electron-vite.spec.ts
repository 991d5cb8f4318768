import { listPackage } from '@electron/asar';
import { enterLicense, licenseReason, readUid } from '@keyseal/testing';
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { vendorTextsIn } from '../../test/support/customer-bundle.js';
import { ROOT } from '../../test/support/doc-samples.js';
import { environmentIn } from '../support/app.js';
import { commandsOf, expect, test } from './stranger.js';

const TEMPLATES = '@quick-start/create-electron@1.0.30';
const MEGABYTE = 1_000_000;

function createApp(stranger, template) {
  stranger.run(`npm exec --yes -- ${TEMPLATES} studio --template ${template} --skip`, { cwd: stranger.folder });
}

async function unlockFeature(stranger, { app, page }) {
  const sandboxed = await app.evaluate(({ BrowserWindow }) => {
    return BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences().sandbox;
  });
  expect(sandboxed).toBe(true);
  const paidWork = () => page.evaluate(() => window.electron.ipcRenderer.invoke('paid-work'));
  const uid = await readUid(page);
  await expect(page.getByText('Your paid feature')).toBeHidden();
  await expect(paidWork()).rejects.toThrow();
  expect(await enterLicense(page, stranger.issue(uid))).toEqual({ accepted: true });
  await expect(page.getByText('Your paid feature')).toBeVisible();
  expect(await paidWork()).toBe('Done');
}

test('the React template, with npm and packaged', async ({ stranger, launch }) => {
  createApp(stranger, 'react-ts');
  stranger.run('npm install');
  const bare = statSync(stranger.package().asar).size;
  const growthOf = (asar) => {
    const growth = statSync(asar).size - bare;
    console.log(`The asar grew by ${growth} bytes.`);
    return growth;
  };

  stranger.installCommand();
  stranger.init('electron-vite with React');
  const settled = ['package.json', 'package-lock.json', 'src/keyseal.ts', 'tsconfig.web.json', 'electron-builder.yml'];
  const before = settled.map((file) => stranger.read(file));
  expect(stranger.init('electron-vite with React')).not.toMatch(/^(Made|Wrote|Installed|Added)/m);
  expect(settled.map((file) => stranger.read(file))).toEqual(before);
  stranger.follow('electron-vite with React');
  stranger.follow('Turn the sandbox on');

  const { executable, asar } = stranger.package();
  expect(growthOf(asar)).toBeLessThan(MEGABYTE);
  expect(vendorTextsIn(readFileSync(asar, 'latin1'))).toEqual([]);
  expect(listPackage(asar).filter((path) => /keyseal|\.tgz/.test(path))).toEqual([]);
  const doctor = commandsOf('Package your app')[1];
  expect(stranger.run(doctor)).toContain('No private key');

  const first = await launch({ executable, usualUserData: true });
  await unlockFeature(stranger, first);
  await first.close();
  const restart = () => launch({ executable, usualUserData: true, home: first.home });
  const second = await restart();
  expect(await licenseReason(second.page)).toBe('ok');
  await second.close();
  const { HOME, XDG_CONFIG_HOME, XDG_STATE_HOME } = environmentIn(first.home);
  stranger.run(commandsOf('Start over')[0], { env: { HOME, XDG_CONFIG_HOME, XDG_STATE_HOME } });
  expect(await licenseReason((await restart()).page)).toBe('not-activated');

  await test.step('the commands that change a product run', () => stranger.follow('Change the product'));

  await test.step('the ready-made window still fits', () => {
    const window = "import { ensureLicense } from '@keyseal/electron/window'\n";
    stranger.write({ 'src/main/index.ts': `${window}${stranger.read('src/main/index.ts')}ensureLicense(licensing)\n` });
    stranger.run('npx electron-vite build');
    expect(growthOf(stranger.package('npx electron-builder --dir').asar)).toBeLessThan(MEGABYTE);
  });

  await test.step('doctor finds a key that was left in the app', () => {
    const keys = join(ROOT, 'packages/core/test/keys/fixtures');
    cpSync(
      join(
        keys,
        readdirSync(keys).find((name) => name.endsWith('.pfx')),
      ),
      join(stranger.app, 'keys/old.bin'),
    );
    stranger.package('npx electron-builder --dir');
    expect(stranger.try(doctor)).toMatchObject({ status: 1, stdout: expect.stringContaining('app.asar/keys/old.bin') });
  });

  await test.step('a misspelt feature fails the type check', () => {
    for (const [file, check] of [
      ['src/main/index.ts', 'node'],
      ['src/renderer/src/main.tsx', 'web'],
    ]) {
      stranger.write({ [file]: stranger.read(file).replace(/(?<=['"])Pro(?=['"])/, 'Por') });
      expect(stranger.try(`npm run typecheck:${check}`).output).toMatch(/error TS\d+: .*"Por".*"Pro"/);
    }
  });
});

test('the Vue template, with pnpm', async ({ stranger, launch }) => {
  createApp(stranger, 'vue-ts');
  stranger.usePnpm();
  // The template's own install scripts, which its user has to approve. Keyseal must add none.
  stranger.write({
    'pnpm-workspace.yaml': 'allowBuilds: { electron: true, esbuild: true, electron-winstaller: false }\n',
  });
  stranger.run('pnpm install');

  stranger.installCommand();
  stranger.init('electron-vite with Vue');
  stranger.follow('electron-vite with React', { count: 2 });
  stranger.follow('Turn the sandbox on');
  stranger.follow('electron-vite with Vue');
  expect(stranger.read('pnpm-lock.yaml')).not.toMatch(/^ {2}react@/m);
  stranger.run('pnpm install --frozen-lockfile');

  await unlockFeature(stranger, await launch({ folder: stranger.app }));
});
