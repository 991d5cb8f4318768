// Runs the samples that a page marks "run", in order, and checks what their comments say they print.
import { createKeyPair, writeKeyPair } from '@keyseal/licensing/issuing';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { filesOf, ROOT, samplesOf, writeFiles } from './support/doc-samples.js';
import { signWithDotNet } from './support/qlicense.js';
import { scratchFolder } from './support/scratch.js';
import { describeWith } from './support/tools.js';

const PASSWORD = 'docs';

function runSamples(page, folder = scratchFolder()) {
  const samples = samplesOf(page).filter(({ info }) => info === 'run');
  expect(samples.length).toBeGreaterThan(0);
  writeFiles(folder, filesOf(page));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const script = samples.map(({ language, code }, index) => {
    if (language === 'sh') return code;
    writeFileSync(join(folder, `sample-${index}.mjs`), code);
    return `node sample-${index}.mjs`;
  });
  const PATH = `${join(ROOT, 'node_modules/.bin')}${delimiter}${process.env.PATH}`;
  const env = { PATH, HOME: folder, KEYSEAL_HOME: join(folder, 'home'), KEYSEAL_PASSWORD: PASSWORD };
  const { status, stdout, stderr } = spawnSync('bash', ['-euo', 'pipefail', '-c', script.join('\n')], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  for (const [, printed] of samples.flatMap(({ code }) => [...code.matchAll(/prints: (.*)/g)]))
    expect(stdout).toContain(printed);
}

describe.skipIf(process.platform === 'win32')('samples', () => {
  it.each([
    ...['licensing', 'desk', 'config', 'server'].map((name) => `packages/${name}/README.md`),
    'docs/command.md',
    'docs/configuration.md',
    'docs/connections.md',
    'docs/formats.md',
    'docs/mail.md',
    'docs/payments.md',
  ])('of %s run', (page) => runSamples(page));
});

describeWith('mono')('the migration guide', () => {
  it('runs on a license that .NET signed', async () => {
    const folder = scratchFolder();
    const pair = await createKeyPair({ name: 'Old vendor', password: PASSWORD, legacy: true });
    await writeKeyPair(folder, pair);
    writeFileSync(join(folder, 'customer.lic'), signWithDotNet(pair.key.privateKey, [{ Type: 'Volume' }])[0]);
    runSamples('docs/migrating.md', folder);
  });
});

it('every link between pages leads to a file and a heading', () => {
  const pages = [
    'README.md',
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
        return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
