// A programmer outside the checkout, who has Keyseal's tarball and does what the docs say.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { installedElectron } from '../../scripts/lib/electron-runtime.mjs';
import { ROOT, runNpm } from '../../scripts/lib/run.mjs';
import { samplesOf, writeFiles } from '../../test/support/doc-samples.js';
import { test as base, expect } from '../support/app.js';

export const GUIDE = 'docs/integrating.md';
const PNPM = 'pnpm@12.30.1';

export class Stranger {
  /** The app's folder. Its name is the product's, as in the guide. */
  readonly app: string;
  manager = 'npm';
  private readonly env;

  constructor(readonly folder: string) {
    this.app = join(folder, 'studio');
    mkdirSync(this.app);
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(npm_|KEYSEAL_|FORCE_COLOR|INIT_CWD)/.test(name),
    );
    // "npm test" puts the checkout's own tools on the path.
    const path = process.env.PATH.split(delimiter).filter((entry) => !entry.includes('node_modules'));
    this.env = {
      ...Object.fromEntries(inherited),
      PATH: [join(folder, 'tools/node_modules/.bin'), ...path].join(delimiter),
      KEYSEAL_HOME: join(folder, 'desk'),
      KEYSEAL_PASSWORD: 'a password',
      ELECTRON_SKIP_BINARY_DOWNLOAD: '1',
      npm_config_prefer_offline: 'true',
      // A look-up of Keyseal's libraries must fail even where a registry has something of that name.
      'npm_config_@keyseal:registry': 'no-registry:',
    };
  }

  try(command, { cwd = this.app, env = {} } = {}) {
    const { status, stdout, stderr } = spawnSync(command, {
      cwd,
      shell: true,
      encoding: 'utf8',
      env: { ...this.env, ...env },
    });
    return { status, stdout, output: stdout + stderr };
  }

  /** Runs a command, in its pnpm form if that is the manager, and returns its standard output. */
  run(command, options?) {
    const typed = this.manager === 'pnpm' ? command.replace(/^(npx|npm run|npm) /, 'pnpm ') : command;
    const { status, stdout, output } = this.try(typed, options);
    expect(status, `${typed}\n${output}`).toBe(0);
    return stdout;
  }

  usePnpm() {
    writeFiles(this.folder, { 'tools/package.json': '{ "private": true }' });
    this.run(`npm install ${PNPM}`, { cwd: join(this.folder, 'tools') });
    this.manager = 'pnpm';
  }

  /** Runs the line of the guide's table for this source and manager. */
  installCommand(source = 'The tarball', url = '') {
    const row = this.guide()
      .split('\n')
      .find((line) => line.startsWith(`| ${source} |`));
    const [npm, pnpm] = row.match(/(?<=`)p?npm [^`]+/g);
    this.run((this.manager === 'pnpm' ? pnpm : npm).replaceAll('URL', url));
  }

  /** Also expects every line that it prints for the source to stand in the guide, and its heading to be there. */
  init(heading, flags = '') {
    const printed = this.run(`${commandsOf('Run init')[0]} --yes ${flags}`);
    expect(printed).toContain(`see "${heading}"`);
    expect(this.guide()).toContain(`\n## ${heading}\n`);
    const lines = printed.match(/(?<=^ {5})(?!.*keyseal (issue|ledger)).*/gm);
    expect(lines.length).toBeGreaterThan(3);
    expect(lines.filter((line) => !this.guide().includes(line.trim().replace(/;$/, '')))).toEqual([]);
    return printed;
  }

  /** Does the steps under a heading, or the first `count` of them. */
  follow(heading, { page = GUIDE, count = Infinity } = {}) {
    for (const { language, info, code } of samplesOf(page, heading).slice(0, count)) {
      const file = info.replace('file=', '');
      if (language === 'sh')
        code
          .trim()
          .split('\n')
          .forEach((line) => this.run(line));
      else this.write({ [file]: language === 'diff' ? patched(this.read(file), code) : code });
    }
  }

  issue(uid) {
    return this.run(commandsOf('Your first license')[0].replace('UID', uid));
  }

  /** Packages the app by the guide's command or another, around the Electron that the tests have. */
  package(command = commandsOf('Package your app')[0]) {
    const { folder, version } = installedElectron();
    const runtime = join(this.folder, 'runtime');
    if (!readdirSync(this.folder).includes('runtime')) {
      cpSync(folder, runtime, { recursive: true, filter: (path) => path !== join(folder, 'resources/app') });
    }
    const dashes = command.startsWith('npm run') && this.manager === 'npm' ? '--' : '';
    this.run(`${command} ${dashes} -c.electronDist="${runtime}" -c.electronVersion=${version}`);
    const unpacked = join(this.app, 'dist/linux-unpacked');
    return { executable: join(unpacked, 'studio'), asar: join(unpacked, 'resources/app.asar') };
  }

  read(path) {
    return readFileSync(join(this.app, path), 'utf8');
  }

  write(files) {
    writeFiles(this.app, files);
  }

  private guide() {
    return readFileSync(join(ROOT, GUIDE), 'utf8');
  }
}

export function commandsOf(heading) {
  return samplesOf(GUIDE, heading).flatMap(({ language, code }) => (language === 'sh' ? code.trim().split('\n') : []));
}

/** Applies a diff as a reader does. Lines with nothing around them go at the end. */
function patched(text, diff) {
  return diff.split(/^@@\n/m).reduce((result, hunk) => {
    const side = (other) => hunk.replace(new RegExp(`^[${other}].*\n`, 'gm'), '').replace(/^./gm, '');
    const [before, after] = [side('+'), side('-')];
    if (before === '') return result + after;
    expect(result).toContain(before);
    return result.replace(before, () => after);
  }, text);
}

export const test = base.extend({
  tarball: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), 'keyseal-tarball-'));
      // The build has run. The flow that installs from git covers a build from nothing.
      runNpm(['pack', '--ignore-scripts', '--silent', '--pack-destination', folder], { stdio: 'pipe' });
      const [name] = readdirSync(folder);
      await use({ name, content: readFileSync(join(folder, name)) });
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],
  stranger: async ({ tarball, scratch }, use, testInfo) => {
    testInfo.setTimeout(1_200_000);
    writeFileSync(join(scratch, tarball.name), tarball.content);
    await use(new Stranger(scratch));
  },
});

export { expect };
