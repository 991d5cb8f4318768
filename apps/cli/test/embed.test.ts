import { createVerifier, readPublicKey } from '@keyseal/licensing';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { ROOT, writeFiles } from '../../../test/support/doc-samples.js';
import { scratchFolder } from '../../../test/support/scratch.js';

const PRODUCT = {
  appName: 'Stüdio "2" */ `${x}` \u2028</script>',
  licenseClass: 'StudioLicense',
  fields: { Export: { type: 'boolean' }, Seats: { type: 'integer' }, Tier: { type: 'enum', values: ['A', 'B'] } },
  editions: { Pro: { Export: true, Tier: 'B' } },
  trial: { days: 14, fields: { Export: true } },
};

function vendor() {
  const folder = scratchFolder();
  const run = commandIn(folder, { KEYSEAL_PASSWORD: 'a password' });
  const keyseal = (line, env?) => run(line.split(' '), { env });
  const ok = (line) => {
    const { status, stdout, stderr } = keyseal(line);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const keygen = (name) => ok(`keygen --name ${name} --out ${name} --algorithm ecdsa`);
  const load = (file) => {
    const script = `import(${JSON.stringify(`./${file}`)}).then(({ product, certificates }) => console.log(JSON.stringify({ product, certificates })))`;
    return JSON.parse(
      execFileSync(process.execPath, ['--no-experimental-detect-module', '-e', script], { cwd: folder }).toString(),
    );
  };
  writeFiles(folder, {
    'p.json': JSON.stringify(PRODUCT),
    'other.json': JSON.stringify({ ...PRODUCT, appName: 'Other' }),
  });
  keygen('one');
  return { folder, keyseal, ok, keygen, load };
}

it('writes a module in each form, which verifies the licenses of its key', async () => {
  const { folder, ok, load } = vendor();
  writeFiles(folder, { 'esm/package.json': '{ "type": "module" }', 'cjs/package.json': '{}' });
  const license = ok('issue --product p.json --key one/LicenseSign.pfx --volume --set Export=true');
  for (const file of ['k.mjs', 'k.cjs', 'esm/src/k.js', 'cjs/src/k.js']) {
    ok(`embed --product p.json --cert one/LicenseVerify.cer --out ${file}`);
    const embedded = load(file);
    expect(embedded.product).toEqual(PRODUCT);
    expect(await createVerifier(embedded).verify(license)).toMatchObject({ valid: true });
  }
});

it("takes the product's keyring keys, retired ones too, and key files that signed for it, but no others", () => {
  const { ok, keygen, load } = vendor();
  for (const name of ['two', 'file', 'foreign']) keygen(name);
  ok('keyring add one/LicenseSign.pfx --product p.json');
  ok('keyring add two/LicenseSign.pfx --product p.json');
  ok('issue --product p.json --key file/LicenseSign.pfx --volume');
  ok('issue --product other.json --key foreign/LicenseSign.pfx --volume');
  ok('embed --product p.json --out k.mjs');
  expect(load('k.mjs').certificates.map((pem) => readPublicKey(pem).subject)).toEqual(['one', 'two', 'file']);
});

it('refuses what would break the app or lose a file, and leaves things as they were', () => {
  const { folder, keyseal, ok, keygen } = vendor();
  const refuses = (line, words) =>
    expect(keyseal(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  refuses('embed --product p.json --out k.ts', 'has no key here');
  refuses('embed --product p.json --cert one/LicenseSign.pfx --out k.ts', 'must stay secret');
  refuses('embed --product p.json --cert p.json --out k.ts', 'p.json');
  refuses('embed --product p.json --cert one/LicenseVerify.cer --out k.txt', 'End it in .ts');
  expect(existsSync(join(folder, 'k.ts'))).toBe(false);

  writeFiles(folder, { 'main.ts': 'start();' });
  refuses('embed --product p.json --cert one/LicenseVerify.cer --out main.ts', 'Keyseal did not write it');
  expect(readFileSync(join(folder, 'main.ts'), 'utf8')).toBe('start();');

  keygen('two');
  ok('embed --product p.json --cert one/LicenseVerify.cer --out k.ts');
  const before = readFileSync(join(folder, 'k.ts'), 'utf8');
  ok('keyring add two/LicenseSign.pfx --product p.json');
  refuses('embed --product p.json --out k.ts', 'the app refuses every license that it signed');
  expect(readFileSync(join(folder, 'k.ts'), 'utf8')).toBe(before);
  expect(keyseal('embed --product p.json --out k.ts --force').stderr).toContain('The app will refuse the licenses');
});

it('--check sees a changed product, but not the line ends of a Windows checkout', () => {
  const { folder, keyseal, ok } = vendor();
  const embed = 'embed --product p.json --cert one/LicenseVerify.cer --out k.ts';
  ok(embed);
  writeFileSync(join(folder, 'k.ts'), readFileSync(join(folder, 'k.ts'), 'utf8').replaceAll('\n', '\r\n'));
  ok(`${embed} --check`);
  writeFiles(folder, { 'p.json': JSON.stringify({ ...PRODUCT, trial: { days: 7 } }) });
  expect(keyseal(`${embed} --check`).status).toBe(1);
  expect(readFileSync(join(folder, 'k.ts'), 'utf8')).toContain('"days": 14');
});

it("finds the app's module and its product, and not the compiler's copy", () => {
  const { folder, keyseal, ok } = vendor();
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  writeFiles(folder, { 'package.json': '{}' });
  expect(keyseal('embed')).toMatchObject({ status: 2, stderr: expect.stringContaining('Give --product and --out') });
  ok('product import p.json');
  ok('keyring add one/LicenseSign.pfx --product p.json');
  ok('embed --product p.json --out src/k.ts');
  writeFiles(folder, { 'lib/k.js': ts.transpile(read('src/k.ts')) });
  ok('embed --check');

  writeFiles(folder, { 'p.json': JSON.stringify({ ...PRODUCT, trial: { days: 7 } }) });
  ok('product import p.json');
  expect(keyseal('embed --check').status).toBe(1);
  expect(keyseal('embed --product p.json --out src/second.mjs').stderr).toContain('already has src/k.ts');
  expect(keyseal('embed --product other.json --force').stderr).toContain('changes every UID');
  ok('embed');
  expect(read('src/k.ts')).toContain('"days": 7');
});

it('makes a misspelt feature a type error, and lets a JSON import pass', () => {
  const { folder, ok } = vendor();
  ok('embed --product p.json --cert one/LicenseVerify.cer --out k.ts');
  writeFiles(folder, {
    'app.tsx': `
      import { startLicensing } from '@keyseal/electron';
      import { createActivation, createVerifier } from '@keyseal/licensing';
      import { Feature, useLicense } from '@keyseal/react';
      import { certificates, product } from './k';
      import imported from './p.json';

      const licensing = startLicensing({ product: { ...product, validate: ({ fields }) => fields.Seats > 0 }, certificates });
      export const tier: 'A' | 'B' = (await licensing.require('Export')).fields.Tier;
      // @ts-expect-error
      licensing.has('Exprot');
      // @ts-expect-error
      licensing.require('Seats');
      <Feature name="Export" />;
      // @ts-expect-error
      <Feature name="Exprot" />;
      // @ts-expect-error
      useLicense().has('Exprot');
      // @ts-expect-error
      window.keyseal.unknown();
      declare global { interface Window { keyseal?: typeof keyseal } }

      startLicensing({ product: imported, certificates }).require('Export');
      createActivation({ product: imported, certificates, dataDir: '' }).has('Export');
      createVerifier({ product: imported, certificates });
      // @ts-expect-error
      createVerifier({ product: { appName: 'A', licenseClass: 'L', fields: { On: { type: 'bolean' } } }, certificates });`,
  });
  const program = ts.createProgram([join(folder, 'app.tsx')], {
    strict: true,
    skipLibCheck: true,
    resolveJsonModule: true,
    jsx: ts.JsxEmit.Preserve,
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ES2023,
    paths: { '@keyseal/*': [join(ROOT, 'packages/*/dist/esm/index.d.ts')] },
  });
  expect(ts.getPreEmitDiagnostics(program).map((one) => ts.flattenDiagnosticMessageText(one.messageText, ' '))).toEqual(
    [],
  );
});
