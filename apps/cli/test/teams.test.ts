import { formatProductFile } from '@keyseal/licensing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const fields = { Export: { type: 'boolean', label: 'Export to PDF' } };
const product = { appName: 'Studio', licenseClass: 'L', fields, editions: { Pro: { Export: true } } };

test('an order sheet, a restore, the list after it, and the removal of the product', () => {
  const folder = scratchFolder();
  const write = (name, content) => writeFileSync(join(folder, name), content);
  const [lost, fresh] = ['lost', 'fresh'].map((home) => {
    const command = commandIn(folder, { KEYSEAL_HOME: join(folder, home), KEYSEAL_PASSWORD: '' });
    return (line) => command(line.split(' '));
  });
  const key = '--key k/LicenseSign.pfx';
  write('p.json', formatProductFile(product));
  write('other.json', formatProductFile({ ...product, editions: { Pro: {} } }));
  write('s.csv', 'UID,Order,Customer,Edition,Seats\n,PO-1,Ann,Pro,3\nA1-B-C-D,PO-1,,,\n');
  lost('keygen --name test --algorithm ecdsa --out k');
  expect(lost('batch s.csv --product p.json --preview').stdout).toMatch(/^2 +new +PO-1 +Pro +3 +never +Ann$/m);
  expect(lost(`batch s.csv --product p.json --out o ${key}`).stdout).toMatch(/^Orders created 1;.* Issued 1;/);
  lost('ledger backup old.backup');
  lost(`revoke ${JSON.parse(lost('ledger list --json').stdout)[0].id}`);
  lost(`revocation publish --product Studio --out list.txt ${key}`);

  fresh('product import other.json');
  expect(fresh('ledger restore old.backup --preview').stdout).toMatch(
    /Would come back:\n {2}1 license\.\n {2}1 order: PO-1/,
  );
  expect(fresh('ledger restore old.backup').stderr).toContain(
    'Pro is the defaults here, and Export to PDF in the backup',
  );
  const [{ id }] = JSON.parse(fresh('product versions --json').stdout);
  expect(fresh(`product versions --take ${id}`).stderr).toContain('No version is set aside');
  expect(JSON.parse(fresh('product export Studio').stdout).editions).toEqual(product.editions);

  const publish = `revocation publish --product Studio ${key}`;
  expect(fresh(publish)).toMatchObject({ status: 2, stderr: expect.stringContaining('--after FILE, or --none-since') });
  expect(fresh(`${publish} --after list.txt`).stderr).toContain('list 2 of Studio. Revoked licenses: 1.');
  expect(fresh('product remove Studio').stderr).toContain('Studio has 1 license (0 active) and 1 order.');
});
