import { enterLicense, readUid } from '@keyseal/testing';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installedElectron } from '../../scripts/lib/electron-runtime.mjs';
import { ROOT } from '../../scripts/lib/run.mjs';
import { expect, test } from './stranger.js';

const readJson = (...path) => JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));
const asHere = (...names) =>
  Object.fromEntries(names.map((name) => [name, readJson('node_modules', name, 'package.json').version]));
const manifest = (more) => ({
  'package.json': JSON.stringify({ name: 'studio', version: '1.0.0', type: 'module', ...more }),
});

function licenseNodeProgram(stranger) {
  stranger.init('Plain Node');
  stranger.follow('Plain Node');
  const env = { HOME: stranger.folder, XDG_STATE_HOME: '' };
  const { status, stdout } = stranger.try('node index.js', { env });
  expect(status).toBe(1);
  stranger.write({ 'customer.lic': stranger.issue(/UID: (\S+)/.exec(stdout)[1]) });
  expect(stranger.run('node index.js customer.lic', { env })).toBe('Your paid feature\n');
  expect(stranger.run('node index.js', { env })).toBe('Your paid feature\n');
}

test('an ES module as the main process, with no bundler', async ({ stranger, launch }) => {
  const devDependencies = asHere('electron', 'electron-builder', 'typescript');
  stranger.write(manifest({ main: 'main.js', devDependencies, build: { npmRebuild: false } }));
  stranger.installCommand();
  stranger.init('Electron with no bundler');
  stranger.follow('Electron with no bundler');
  const typeCheck = 'npx tsc --noEmit --allowJs --checkJs --strict --skipLibCheck --module nodenext --types node';
  stranger.run(`${typeCheck} main.js`);
  stranger.write({ 'typo.js': stranger.read('main.js').replace("'Pro'", "'Por'") });
  expect(stranger.try(`${typeCheck} typo.js`).output).toMatch(/error TS\d+: .*"Por"/);

  const first = await launch({ executable: stranger.package('npx electron-builder --dir').executable });
  const license = stranger.issue(await readUid(first.page));
  const own = first.app.waitForEvent('window');
  await enterLicense(first.page, license);
  await expect((await own).locator('body')).toHaveText('Your paid feature');
  await first.close();

  await test.step('the QA test of the docs passes', () => {
    stranger.run(`npm install -D @playwright/test@${asHere('@playwright/test')['@playwright/test']}`);
    stranger.follow(undefined, { page: 'docs/testing.md' });
    const env = { ELECTRON_PATH: installedElectron().executable, DBUS_SESSION_BUS_ADDRESS: 'disabled:' };
    expect(stranger.run('npx playwright test qa --timeout=120000 --reporter=line', { env })).toContain('1 passed');
  });

  await test.step('a plain page takes the custom elements', async () => {
    stranger.run('npx keyseal init --add react');
    stranger.follow('Custom elements', { page: 'docs/libraries.md' });
    const { page } = await launch({ executable: stranger.package('npx electron-builder --dir').executable });
    await expect(page.getByText('Your paid feature')).toBeHidden();
    await enterLicense(page, license);
    await expect(page.getByText('Your paid feature')).toBeVisible();
  });
});

test('every library has a README and types, and loads from ESM and CommonJS', ({ stranger }) => {
  const packages = readdirSync(join(ROOT, 'packages'));
  const tools = asHere('react', 'playwright', 'electron', '@types/react', '@types/node');
  stranger.write(manifest({ devDependencies: { ...tools, typescript: '~5.4' } }));
  stranger.installCommand();
  stranger.run(`npx keyseal init --yes ${packages.map((name) => `--add ${name}`).join(' ')}`);
  const entries = packages.flatMap((name) => {
    expect(existsSync(join(stranger.app, 'node_modules/@keyseal', name, 'README.md')), name).toBe(true);
    const subpaths = Object.entries(readJson('packages', name, 'package.json').exports);
    return subpaths.flatMap(([path, target]) => (target.import ? [`@keyseal/${name}${path.slice(1)}`] : []));
  });
  const imports = `${entries.map((entry, index) => `import * as entry${index} from '${entry}';`).join('\n')}
    export const uid: Promise<string> = window.keyseal.uid();`;
  stranger.write({ 'types.mts': imports, 'types.cts': imports, 'types.ts': imports });
  const tsc = 'npx tsc --noEmit --strict --skipLibCheck --target es2022 --types node';
  stranger.run(`${tsc} --module node16 types.mts types.cts`);
  stranger.run(`${tsc} --module commonjs --moduleResolution node types.ts`);

  // The electron package's entries need Electron: the other flows load them.
  const names = JSON.stringify(entries.filter((entry) => !entry.startsWith('@keyseal/electron')));
  const list = (load) => `for (const name of ${names}) console.log(name, Object.keys(${load}(name)).sort());`;
  stranger.write({
    'list.mjs': list('await import'),
    'list.cjs': list('require'),
    'desk.cjs': `require('@keyseal/desk').openDesk({ askPassword: async () => 'a password' }).then(async (desk) => {
      await desk.issuing.issue({ product: 'studio', volume: true, terms: { customer: 'From CommonJS' } });
      await desk.close();
    })`,
  });
  const esm = stranger.run('node list.mjs');
  expect(esm).toContain('createVerifier');
  expect(stranger.run('node --no-experimental-require-module list.cjs')).toBe(esm);
  stranger.run('node --no-experimental-require-module desk.cjs');
  expect(stranger.run('npx keyseal ledger list')).toContain('From CommonJS');

  // Windows needs the binary, from the command and from the libraries alike.
  for (const from of ['keyseal/apps/cli/dist', '@keyseal/core']) {
    const binaries = join(stranger.app, 'node_modules', from, 'node_modules/@primno/dpapi/prebuilds');
    expect(readdirSync(binaries)).toEqual(['win32-arm64', 'win32-x64']);
  }
});

test("a colleague's clone installs without the command, and keeps the vendor's key", ({ stranger, scratch }) => {
  stranger.write({ ...manifest(), '.gitignore': 'node_modules\n*.tgz\n' });
  const prefix = join(scratch, 'global');
  stranger.run(`npm install -g --prefix "${prefix}" ../keyseal-0.1.0.tgz`);
  const keyseal = `"${join(prefix, 'bin/keyseal')}"`;
  stranger.run(`${keyseal} init --yes`);
  commitAll(stranger.app);
  rmSync(join(scratch, 'keyseal-0.1.0.tgz'));

  const cwd = join(scratch, 'clone');
  stranger.run(`git clone -q . "${cwd}"`);
  stranger.run('npm ci', { cwd });
  const env = { KEYSEAL_HOME: join(scratch, 'colleague') };
  expect(stranger.run(`${keyseal} init --yes`, { cwd, env })).toContain('Kept keyseal.mjs');
  expect(stranger.run('git status --porcelain', { cwd })).toBe('');
  expect(existsSync(join(env.KEYSEAL_HOME, 'keyring.json'))).toBe(false);
});

for (const manager of ['npm', 'pnpm']) {
  test(`a Node program, from the git URL with ${manager}`, ({ stranger, scratch }) => {
    // A repository of the files as they are now, so that uncommitted work is tested too.
    const repository = join(scratch, 'repository');
    const tracked = git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
    for (const path of tracked.filter((name) => name && existsSync(join(ROOT, name)))) {
      cpSync(join(ROOT, path), join(repository, path));
    }
    commitAll(repository);

    stranger.write(manifest());
    if (manager === 'pnpm') stranger.usePnpm();
    stranger.installCommand('The git URL', pathToFileURL(repository).href);
    licenseNodeProgram(stranger);
  });
}

function git(cwd, ...args) {
  return execFileSync('git', args, { cwd, encoding: 'utf8' });
}

function commitAll(folder) {
  git(folder, 'init', '-q');
  git(folder, 'add', '-A');
  const author = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'].flatMap((one) => [
    '-c',
    one,
  ]);
  git(folder, ...author, 'commit', '-qm', 'Snapshot');
}
