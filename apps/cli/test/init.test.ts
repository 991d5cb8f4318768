// The flows in e2e/install run init with the real package managers. Here they are stand-ins, for the faults.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { commandIn, KEYSEAL } from '../../../test/support/command.js';
import { writeFiles } from '../../../test/support/doc-samples.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const MANAGER = `#!${process.execPath}
const fs = require('node:fs');
fs.writeFileSync('../call.json', JSON.stringify({ manager: process.argv[1].split('/').pop(), env: process.env }));
if (process.env.OFFLINE) process.exit(1);
const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8').trim());
const group = (manifest[process.argv.includes('-D') ? 'devDependencies' : 'dependencies'] ??= {});
for (const [, name, spec] of process.argv.join(' ').matchAll(/(@keyseal\\/\\w+)@(\\S+)/g)) {
  group[name] = spec;
  fs.mkdirSync('node_modules/' + name, { recursive: true });
  fs.writeFileSync('node_modules/' + name + '/package.json', '{ "version": "0.1.0" }');
}
fs.writeFileSync('package.json', JSON.stringify(manifest));`;

function app(manifest, files = {}) {
  const root = scratchFolder();
  const folder = join(root, 'app');
  writeFiles(folder, { 'package.json': JSON.stringify({ name: '@acme/studio', ...manifest }), ...files });
  for (const name of ['npm', 'pnpm', 'yarn']) {
    writeFiles(root, { [`bin/${name}`]: MANAGER });
    chmodSync(join(root, 'bin', name), 0o755);
  }
  const PATH = join(root, 'bin') + delimiter + process.env.PATH;
  const run = commandIn(folder, { PATH, KEYSEAL_HOME: join(root, 'desk'), KEYSEAL_PASSWORD: 'a password' });
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  return { root, folder, PATH, read, keyseal: (line, env?) => run(line.split(' '), { env }) };
}

/** Runs init in a real terminal, and types each answer when its question shows. `early` is typed at once. */
async function converse({ root, folder, PATH }, early, answers) {
  const env = { PATH, HOME: root, KEYSEAL_HOME: join(root, 'desk') };
  const terminal = spawn('script', ['-qec', `"${process.execPath}" "${KEYSEAL}" init`, '/dev/null'], {
    cwd: folder,
    env,
  });
  onTestFinished(() => void terminal.kill());
  terminal.stdin.write(early);
  const left = [...answers];
  let screen = '';
  let seen = 0;
  terminal.stdout.on('data', (chunk) => {
    screen += chunk;
    if (left.length === 0 || !screen.includes(left[0][0], seen)) return;
    seen = screen.length;
    terminal.stdin.write(left.shift()[1]);
  });
  const [status] = await once(terminal, 'close');
  expect(left, screen).toEqual([]);
  return { status, screen };
}
const tools = (...names) => ({ devDependencies: Object.fromEntries(names.map((name) => [name, '*'])) });
const refusal = (words) => ({ status: 2, stderr: expect.stringContaining(words) });

describe.skipIf(process.platform === 'win32')('init', () => {
  it.each([
    [tools('electron', 'electron-vite', 'svelte'), {}, 'src/keyseal.mjs', 'devDependencies', "from '../keyseal.mjs'"],
    [
      tools('electron', '@electron-forge/plugin-vite'),
      { 'tsconfig.json': '{}', 'src/main.ts': '' },
      'src/keyseal.ts',
      'devDependencies',
      'In src/main.ts',
    ],
    [
      { ...tools('electron'), main: './app/main.js' },
      {},
      'app/keyseal.cjs',
      'dependencies',
      "require('./keyseal.cjs')",
    ],
    [
      { ...tools('electron', 'vite'), main: 'dist/main.js' },
      { 'tsconfig.json': '{}', 'electron/main.ts': '' },
      'electron/keyseal.ts',
      'dependencies',
      "from './keyseal.js'",
    ],
    [
      { ...tools('electron', 'esbuild'), main: 'dist/main.js' },
      { 'src/main.js': '' },
      'src/keyseal.cjs',
      'dependencies',
      'In src/main.js',
    ],
    [
      { ...tools('electron'), main: 'lib/background.js' },
      { 'tsconfig.json': '{}', 'src/background.ts': '', 'src/index.ts': '', 'lib/background.js': '' },
      'src/keyseal.ts',
      'dependencies',
      'In src/background.ts',
    ],
    [
      { ...tools('electron'), main: 'app/start.js' },
      { 'tsconfig.json': '{}', 'app/start.js': '' },
      'app/keyseal.cjs',
      'dependencies',
      'In app/start.js',
    ],
    [{ type: 'module' }, {}, 'keyseal.mjs', 'dependencies', 'createActivation'],
  ])('fits %j', (manifest, files, module, group, words) => {
    const { keyseal, read } = app(manifest, files);
    expect(keyseal('init --yes')).toMatchObject({ status: 0, stdout: expect.stringContaining(words) });
    expect(read(module)).toContain('"appName": "studio"');
    expect(JSON.parse(read('package.json'))[group]).toHaveProperty(['@keyseal/licensing']);
  });

  it('keeps the password from the package manager, and every private key out of the folder', () => {
    const { root, keyseal } = app({ packageManager: 'yarn@4.0.0' });
    keyseal('init --yes --app Studio');
    const { manager, env } = JSON.parse(readFileSync(join(root, 'call.json'), 'utf8'));
    expect([manager, Object.values(env).includes('a password')]).toEqual(['yarn', false]);
    expect(keyseal('doctor .').status).toBe(0);
    expect(keyseal('doctor ../desk')).toMatchObject({ status: 1, stdout: expect.stringContaining('keyring.json') });
    expect(JSON.parse(keyseal('product export Studio').stdout).fields).toEqual({ Pro: { type: 'boolean' } });
  });

  it('goes on after a failed install, with the same key, and does not rename a product', () => {
    const { keyseal } = app({});
    expect(keyseal('init --yes --app Studio', { OFFLINE: '1' })).toMatchObject(refusal('run "keyseal init" again'));
    expect(keyseal('init', { KEYSEAL_PASSWORD: undefined }).status).toBe(0);
    expect(JSON.parse(keyseal('keyring list --json').stdout)).toHaveLength(1);
    expect(keyseal('init --yes --app Other')).toMatchObject(refusal('changes every UID'));
  });

  it('changes nothing when it cannot go on', () => {
    const { root, folder, keyseal } = app({});
    symlinkSync(folder, join(root, 'link'));
    expect(keyseal('init')).toMatchObject(refusal('Add --yes'));
    expect(keyseal('init --yes', { KEYSEAL_PASSWORD: undefined })).toMatchObject(refusal('set KEYSEAL_PASSWORD'));
    expect(keyseal('init --yes', { KEYSEAL_HOME: join(root, 'link/desk') })).toMatchObject(refusal('inside this app'));
    expect(keyseal('init --yes --add vue')).toMatchObject(refusal('There is no library'));
    expect(existsSync(join(root, 'desk/keyring.json'))).toBe(false);
    expect(keyseal('keyring create --name Old').status).toBe(0);
    expect(keyseal('init --yes', { KEYSEAL_PASSWORD: 'another' })).toMatchObject(refusal('password'));
    expect(JSON.parse(keyseal('product list --json').stdout)).toEqual([]);
    expect(readdirSync(folder)).toEqual(['package.json']);
  });

  it('keeps a module that differs from the saved product, and leaves the choice to embed', () => {
    const { folder, keyseal, read } = app({});
    keyseal('init --yes');
    const newer = read('keyseal.cjs').replace('"Pro"', '"AddedByAColleague"');
    writeFiles(folder, { 'keyseal.cjs': newer });
    expect(keyseal('init --yes')).toMatchObject({ status: 0, stdout: expect.stringContaining('run "keyseal embed"') });
    expect(read('keyseal.cjs')).toBe(newer);
    expect(keyseal('embed').status).toBe(0);
    expect(keyseal('init --yes').stdout).toContain('keyseal.cjs is up to date');
  });

  it.each([
    [{ workspaces: ['apps/*'] }, {}],
    [{}, { 'pnpm-workspace.yaml': 'packages: [apps/*]' }],
  ])("sends you from a monorepo's root to its app: %j", (manifest, files) => {
    const members = { 'apps/api/package.json': '{}', 'apps/desk/package.json': JSON.stringify(tools('electron')) };
    const { folder, keyseal } = app(manifest, { ...files, ...members });
    expect(keyseal('init --yes')).toMatchObject(refusal('such as apps/desk.'));
    expect(existsSync(join(folder, 'keyseal-libs'))).toBe(false);
    expect(app({ ...manifest, main: 'main.js' }, { ...files, ...members }).keyseal('init --yes').status).toBe(0);
  });

  it('prints a command that a shell reads back as the name', () => {
    const productName = `Bob's "Ca$h" \`Box\``;
    const [, word] = /--product (.*) --uid/.exec(app({ productName }).keyseal('init --yes').stdout);
    expect(execFileSync('sh', ['-c', `printf %s ${word}`]).toString()).toBe(productName);
  });

  describe.runIf(process.platform === 'linux' && existsSync('/usr/bin/script'))('in a terminal', () => {
    it('takes no early Enter for an answer, and asks again after a slip', async () => {
      const made = app({});
      const { status, screen } = await converse(made, '\r\r', [
        ['[studio]: ', 'Atlas\r'],
        ['[Pro]: ', 'Type\r'],
        ['[Pro]: ', 'export PDF, 3D\r'],
        ['new keyring: ', 'a password\r'],
        ['Once more: ', 'a passwrod\r'],
        ['new keyring: ', 'a password\r'],
        ['Once more: ', 'a password\r'],
      ]);
      expect(status).toBe(0);
      expect(screen).toMatch(/reserves[^]*differ[^]*product "Atlas".*ExportPDF, _3D/);
      expect(made.keyseal('issue --product Atlas --volume --set _3D=true').status).toBe(0);
    });

    it("asks again for the keyring's password, and leaves nothing after Ctrl-C", async () => {
      const made = app({});
      made.keyseal('keyring create --name Old --algorithm ecdsa-p256');
      const { status } = await converse(made, '', [
        ['[studio]: ', '\r'],
        ['[Pro]: ', '\r'],
        ['password: ', 'wrong\r'],
        ['password: ', '\x03'],
      ]);
      expect([status, readdirSync(made.folder)]).toEqual([2, ['package.json']]);
    });
  });

  it('edits build settings as Windows saves them, and keeps their comments', () => {
    const { keyseal, read } = app(tools('electron', 'electron-vite', 'electron-builder'), {
      'tsconfig.json': '{}',
      'tsconfig.web.json': '\uFEFF{\r\n\t// The page\r\n\t"include": ["src/renderer/**/*",],\r\n}\r\n',
      'electron-builder.yml': "# Ours\r\nfiles:\r\n  - '!src/*'\r\n",
    });
    keyseal('init --yes');
    expect(read('tsconfig.web.json')).toMatch(/\t\/\/ The page\r\n[^]*"src\/keyseal\.ts"/);
    expect(read('electron-builder.yml')).toBe("# Ours\r\nfiles:\r\n  - '!src/*'\r\n  - '!keyseal-libs'\r\n");
  });
});
