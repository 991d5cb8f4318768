import { formatProductFile } from '@keyseal/licensing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

test('a column is mapped once, and skipped rows are counted', () => {
  const folder = scratchFolder();
  const product = { appName: 'Studio', licenseClass: 'L', fields: { Export: { type: 'boolean' } } };
  writeFileSync(join(folder, 'p.json'), formatProductFile(product));
  writeFileSync(join(folder, 's.csv'), 'Name,Financial Status,PC=ID\n#1,paid,A1-B-C-D\n#2,refunded,A2-B-C-D\n');
  const command = commandIn(folder, {});
  const batch = (...flags) => command(['batch', 's.csv', '--product', 'p.json', ...flags]);

  expect(batch('--preview')).toMatchObject({ status: 2, stderr: expect.stringContaining('No UID was found') });
  expect(batch('--columns', '--map', 'UID').stderr).toContain('--map takes a title and a target');
  expect(batch('--columns', '--map', 'PC=ID=UID').stdout).toMatch(/Shopify.*^PC=ID +UID \(your choice\) +A1-B-C-D$/ms);
  expect(batch('--preview')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Line 3 is skipped.*\nTo issue 1; already issued 0; skipped 1; problems 0\.$/m),
  });
});
