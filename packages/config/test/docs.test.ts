import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, samplesOf } from '../../../test/support/doc-samples.js';
import { folderWith } from './support.js';

const RUNNERS = { sh: ['bash', '-euo', 'pipefail', '-c'], js: [process.execPath, '--input-type=module', '-e'] };

test.each(['docs/configuration.md', 'docs/connections.md'])(
  'every sample of %s runs and prints what it says',
  (page) => {
    const samples = samplesOf(page);
    const isFile = ({ language }) => !RUNNERS[language];
    const path = folderWith(Object.fromEntries(samples.filter(isFile).map(({ info, code }) => [info, code])));
    symlinkSync(join(ROOT, 'node_modules'), path('node_modules'));
    const PATH = [join(ROOT, 'node_modules/.bin'), process.env.PATH].join(delimiter);
    const options = { cwd: path(), encoding: 'utf8', env: { PATH, HOME: path(), KEYSEAL_PASSWORD: 'docs' } };
    const programs = samples.filter((sample) => !isFile(sample));
    expect(programs.length).toBeGreaterThan(1);
    for (const { language, code } of programs) {
      const [runner, ...args] = RUNNERS[language];
      const { status, stdout, stderr } = spawnSync(runner, [...args, code], options);
      expect(status, code + stderr).toBe(0);
      for (const [, printed] of code.matchAll(/prints: (.*)/g)) expect(stdout).toContain(printed);
    }
  },
);
