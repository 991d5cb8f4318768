import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { createKeyPair, createSigner, issueLicense, writeKeyPair } from '@keyseal/licensing/issuing';
import { enterLicense } from '@keyseal/testing';
import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEMO, ensureDemo } from '../scripts/lib/demo.mjs';
import { installedElectron } from '../scripts/lib/electron-runtime.mjs';
import { ROOT } from '../scripts/lib/run.mjs';
import { expect, test } from './support/app.js';
import { roundTrip } from './support/issuer-round-trip.js';

const FUSE_ON = '1'.charCodeAt(0);

test.skip(process.platform !== 'linux', 'These flows know the layout of the Linux build.');
test.describe.configure({ timeout: 900_000 });

function runPackage(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['scripts/package.mjs', ...args], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}

function packageInto(out, ...args) {
  const { status, output } = runPackage('--out', out, ...args);
  expect(status, output).toBe(0);
}

function executableOf(out, app, name = `keyseal-${app}`) {
  return join(
    out,
    app,
    readdirSync(join(out, app)).find((folder) => folder.endsWith('-unpacked')),
    name,
  );
}

test('the main flow runs on the packaged apps, ledger included', async ({ launch, scratch }) => {
  packageInto(scratch, '--target', 'dir', '--inspectable');
  const [activation, issuer] = ['activation', 'issuer'].map((app) => ({ executable: executableOf(scratch, app) }));
  await roundTrip({ launch, activation, issuer });
});

test('a package has hardened fuses, its code in an asar, and an archive', async ({ scratch }) => {
  packageInto(scratch, 'activation', '--target', 'tar.gz');
  const executable = executableOf(scratch, 'activation');
  const wire = await getCurrentFuseWire(executable);
  const isOn = (fuse) => wire[FuseV1Options[fuse]] === FUSE_ON;
  const off = [
    'RunAsNode',
    'EnableNodeOptionsEnvironmentVariable',
    'EnableNodeCliInspectArguments',
    'GrantFileProtocolExtraPrivileges',
  ];
  const on = ['OnlyLoadAppFromAsar', 'EnableEmbeddedAsarIntegrityValidation', 'EnableCookieEncryption'];
  expect([...off, ...on].filter(isOn)).toEqual(on);
  expect(readdirSync(join(executable, '../resources')).filter((name) => name.startsWith('app'))).toEqual(['app.asar']);
  expect(readdirSync(join(scratch, 'activation'))).toContainEqual(
    expect.stringMatching(/^keyseal-activation-.*\.tar\.gz$/),
  );
});

test("one command builds the app for a vendor's product and certificate", async ({ launch, scratch }) => {
  const product = { appName: 'Atelier', licenseClass: 'AtelierLicense', fields: { Reports: { type: 'boolean' } } };
  const pair = await createKeyPair({ name: 'Atelier', password: '' });
  await writeKeyPair(scratch, pair);
  writeFileSync(join(scratch, 'product.json'), JSON.stringify(product));
  const own = ['--product', join(scratch, 'product.json'), '--cert', join(scratch, 'LicenseVerify.cer')];
  packageInto(
    scratch,
    ...own,
    '--app-id',
    'com.example.atelier',
    '--app-version',
    '2.1.0',
    '--target',
    'dir',
    '--inspectable',
  );

  const { page } = await launch({ executable: executableOf(scratch, 'activation', 'com-example-atelier') });
  const enter = async (versions) =>
    enterLicense(
      page,
      (await issueLicense({ product, signer: createSigner(pair.key), volume: true, terms: { versions } })).text,
    );
  expect(await enter('1.x')).toMatchObject({ reason: 'version-not-covered' });
  expect(await enter('2.x')).toEqual({ accepted: true });
});

test('a release refuses the demo key, the fallback runtime and a debugger', async ({ scratch }) => {
  await ensureDemo();
  await writeKeyPair(scratch, await createKeyPair({ name: 'Atelier', password: '' }));
  const refusal = (...args) => {
    const { status, output } = runPackage('--release', '--inspectable', '--out', join(scratch, 'out'), ...args);
    expect(status).toBe(1);
    expect(output).toContain('let a debugger in');
    expect(output.includes('run on the fallback runtime')).toBe(!installedElectron().official);
    return output;
  };
  const own = ['--cert', join(scratch, 'LicenseVerify.cer')];
  expect(refusal()).toContain('trust the demo key');
  expect(refusal(...own, '--cert', DEMO.certificateFile)).toContain('trust the demo key');
  expect(refusal(...own)).not.toContain('demo key');
  expect(readdirSync(scratch)).not.toContain('out');
});
