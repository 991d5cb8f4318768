// A stranger's project: the packed tarballs in an empty folder, and the files of the integration guide.
import { activateApp, createTestVendor } from '@keyseal/testing';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installedElectron } from '../scripts/lib/electron-runtime.mjs';
import { ROOT, runNpm } from '../scripts/lib/run.mjs';
import { vendorTextsIn } from '../test/support/customer-bundle.js';
import { filesOf, writeFiles } from '../test/support/doc-samples.js';
import { expect, test } from './support/app.js';

const PACKAGES = readdirSync(join(ROOT, 'packages'));
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const npm = (cwd, ...args) =>
  runNpm([...args, '--prefer-offline', '--loglevel=error'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });

test.describe.configure({ timeout: 900_000 });

test.describe('the tarballs', () => {
  const files = filesOf('docs/integrating.md');
  let folder;
  let vendor;

  function node(args, env = {}) {
    const own = {
      HOME: folder,
      USERPROFILE: folder,
      XDG_STATE_HOME: '',
      FORCE_COLOR: undefined,
      KEYSEAL_HOME: join(folder, 'desk'),
    };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: folder,
      env: { ...process.env, ...own, ...env },
      encoding: 'utf8',
    });
    return { status, output: stdout + stderr };
  }
  const succeeded = (output) => ({ status: 0, output: expect.stringMatching(output) });

  test.beforeAll(async () => {
    test.setTimeout(900_000);
    folder = mkdtempSync(join(tmpdir(), 'keyseal-stranger-'));
    const workspaces = [...PACKAGES.map((name) => `packages/${name}`), 'apps/cli'].flatMap((path) => ['-w', path]);
    npm(ROOT, 'pack', ...workspaces, '--pack-destination', folder);
    const tarballs = readdirSync(folder).map((name) => `./${name}`);
    const tools = [
      'react',
      'react-dom',
      '@types/react',
      '@types/node',
      'esbuild',
      'typescript',
      '@playwright/test',
      'electron',
    ];
    const pinned = tools.map((name) => `${name}@${readJson(ROOT, 'node_modules', name, 'package.json').version}`);
    writeFiles(folder, { ...files, 'package.json': '{ "private": true }' });
    npm(folder, 'install', '--ignore-scripts', ...tarballs, ...pinned);
    vendor = await createTestVendor({ product: JSON.parse(files['product.json']) });
    writeFileSync(join(folder, 'LicenseVerify.cer'), vendor.key.certificate);
    expect(node(['window/embed.js'])).toEqual({ status: 0, output: '' });
  });

  test.afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test('have a README and types, and load from ESM and CommonJS', () => {
    const entries = PACKAGES.flatMap((name) => {
      expect(existsSync(join(folder, 'node_modules/@keyseal', name, 'README.md')), name).toBe(true);
      const subpaths = Object.keys(readJson(ROOT, 'packages', name, 'package.json').exports).filter(
        (path) => !path.endsWith('.json'),
      );
      return subpaths.map((path) => `@keyseal/${name}${path.slice(1)}`);
    });
    const imports = entries.map((entry, index) => `import * as entry${index} from '${entry}';`).join('\n');
    writeFiles(folder, { 'types.mts': imports, 'types.cts': imports });
    const strict = ['--noEmit', '--strict', '--module', 'node16', '--types', 'node', 'types.mts', 'types.cts'];
    expect(node(['node_modules/typescript/bin/tsc', ...strict])).toEqual({ status: 0, output: '' });

    // The electron package's entries need Electron: the flows below load them.
    const names = JSON.stringify(entries.filter((entry) => !entry.startsWith('@keyseal/electron')));
    const list = (load) =>
      `(async () => { for (const name of ${names}) console.log(name, Object.keys(await ${load}(name)).sort()); })()`;
    const esm = node(['--input-type=module', '-e', list('import')]);
    expect(esm).toEqual(succeeded(/createVerifier/));
    expect(node(['--no-experimental-require-module', '-e', list('require')])).toEqual(esm);
  });

  test('issue through the desk from CommonJS and through the command, and license a plain Node program', async () => {
    const { status, output } = node(['node/app.mjs']);
    expect(status).toBe(1);
    const { text } = await vendor.issue({ uid: /UID: (\S+)/.exec(output)[1], fields: { Export: true } });
    writeFileSync(join(folder, 'customer.lic'), text);
    expect(node(['node/app.mjs', 'customer.lic'])).toEqual(succeeded('Export: true'));
    expect(node(['node/app.mjs'])).toEqual(succeeded('Export: true'));

    const desk = `require('@keyseal/desk').openDesk().then(async (desk) => {
      await desk.products.save(require('./product.json'));
      await desk.keyring.createKey({ name: 'Stranger', password: 'a password', products: ['Studio'] });
      await desk.issuing.issue({ product: 'Studio', volume: true, terms: { customer: 'From CommonJS' } });
      await desk.close();
    })`;
    expect(node(['--no-experimental-require-module', '-e', desk])).toEqual({ status: 0, output: '' });
    expect(node(['node_modules/@keyseal/cli/bin/keyseal.cjs', 'ledger', 'list'])).toEqual(succeeded('From CommonJS'));
  });

  test('license a React app in ten lines, with no vendor code in its bundle', async ({ launch }) => {
    const sources = Object.entries(files).filter(([path]) => path.startsWith('react/'));
    expect(sources.flatMap(([, code]) => code.match(/\/\/ licensing$/gm) ?? []).length).toBeLessThanOrEqual(10);
    expect(node(['react/build.mjs'])).toEqual({ status: 0, output: '' });
    for (const name of ['main', 'preload', 'renderer']) {
      expect(vendorTextsIn(readFileSync(join(folder, `react/dist/${name}.js`), 'utf8'))).toEqual([]);
    }

    const { page } = await launch({ folder: join(folder, 'react') });
    await expect(page.evaluate(() => window.studio.export())).rejects.toThrow();
    await activateApp(page, vendor, { fields: { Export: true } });
    await page.getByRole('button', { name: 'Export', exact: true }).click();
    await expect(page.locator('output')).toHaveText('Exported');
  });

  test("license an app by the ready-made window, driven by the guide's QA test", () => {
    const env = { ELECTRON_PATH: installedElectron().executable, DBUS_SESSION_BUS_ADDRESS: 'disabled:' };
    const run = node(
      ['node_modules/@playwright/test/cli.js', 'test', 'qa', '--timeout=120000', '--reporter=line'],
      env,
    );
    expect(run).toEqual(succeeded(/1 passed/));
  });
});

test('npm install of the git repository gives a working command', ({ scratch }) => {
  // A repository of the files as they are now, so that uncommitted work is tested too.
  const [repository, project] = [join(scratch, 'repository'), join(scratch, 'project')];
  const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8' });
  const tracked = git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const path of tracked.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, path), join(repository, path));
  git(repository, 'init', '-q');
  git(repository, 'add', '-A');
  git(
    repository,
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-qm',
    'Snapshot',
  );

  mkdirSync(project);
  writeFiles(project, {
    'package.json': '{ "private": true }',
    'product.json': filesOf('docs/integrating.md')['product.json'],
  });
  npm(project, 'install', `git+${pathToFileURL(repository)}`);
  const env = {
    ...process.env,
    KEYSEAL_HOME: join(scratch, 'home'),
    KEYSEAL_PASSWORD: 'a password',
    KEYSEAL_LEDGER: undefined,
  };
  const keyseal = (...args) =>
    execFileSync(join(project, 'node_modules/.bin/keyseal'), args, {
      cwd: project,
      env,
      stdio: 'pipe',
      shell: process.platform === 'win32',
    }).toString();
  keyseal('keygen', '--name', 'Stranger', '--out', '.');
  keyseal('issue', '--product', 'product.json', '--key', 'LicenseSign.pfx', '--volume', '--out', 'a.lic');
  expect(keyseal('verify', 'a.lic', '--product', 'product.json', '--cert', 'LicenseVerify.cer')).toContain(
    'Valid (ok)',
  );
});
