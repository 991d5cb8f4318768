import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { ROOT } from '../scripts/lib/run.mjs';

it('without root, the set-up names the skipped suites and the one command, and in CI it stops', () => {
  const program = `
    import { ensureSystemTools } from './scripts/lib/setup.mjs';
    process.getuid = () => 1000;
    console.log(ensureSystemTools(['mono', 'xmlsec1']));`;
  const run = (CI) =>
    spawnSync(process.execPath, ['--input-type=module', '-e', program], {
      cwd: ROOT,
      env: { PATH: '', CI },
      encoding: 'utf8',
    });
  expect(run('').stdout).toMatch(
    /^Skipped suites: \.NET interop; xmlsec1 interop\.[^]*sudo apt-get install .*mono-mcs mono-complete xmlsec1/,
  );
  expect(run('true')).toMatchObject({ status: 1, stderr: expect.stringContaining('CI skips nothing') });
});
