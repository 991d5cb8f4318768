import { createPackage } from '@electron/asar';
import { createKeyPair, formatPrivateKeyXml } from '@keyseal/licensing/issuing';
import { formatPublicKey } from '@keyseal/licensing';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { commandIn } from '../../../test/support/command.js';
import { ROOT, writeFiles } from '../../../test/support/doc-samples.js';
import { scratchFolder } from '../../../test/support/scratch.js';

it('doctor finds a private key in every form, in a folder and in an asar, and passes over public ones', async () => {
  const { key, pfx } = await createKeyPair({ name: 'Acme', password: 'a password' });
  const ec = (await createKeyPair({ name: 'Acme', password: '', algorithm: 'ecdsa-p256' })).key.privateKey;
  const pem = (options = {}) => key.privateKey.export({ type: 'pkcs8', format: 'pem', ...options });
  const locked = { cipher: 'aes-256-cbc', passphrase: 'a password' };
  const secret = {
    'assets/a1b2.bin': pfx,
    'inlined.js': `const file = "data:application/x-pkcs12;base64,${Buffer.from(pfx).toString('base64')}";`,
    'string.js': `const key = ${JSON.stringify(pem())};`,
    'notepad.txt': Buffer.from(`\uFEFF${pem().replaceAll('\n', '\r\n')}`, 'utf16le'),
    'locked.pem': pem(locked),
    'locked-old.pem': pem({ type: 'pkcs1', ...locked }),
    'ec.pem': ec.export({ type: 'sec1', format: 'pem' }),
    'key.der': key.privateKey.export({ type: 'pkcs1', format: 'der' }),
    'key.xml': formatPrivateKeyXml(key),
    'key.json': JSON.stringify(ec.export({ format: 'jwk' })),
  };
  const harmless = {
    'LicenseVerify.cer': key.certificate,
    'public.js': JSON.stringify([
      formatPublicKey(key, 'pem'),
      formatPublicKey(key, 'xml'),
      key.publicKey.export({ format: 'jwk' }),
    ]),
    'parser.js': 'if (text.startsWith("-----BEGIN PRIVATE KEY-----")) read(text, "-----END PRIVATE KEY-----");',
    'command.js': readFileSync(join(ROOT, 'apps/cli/dist/main.cjs')),
    'empty.txt': '',
  };
  const folder = scratchFolder();
  writeFiles(join(folder, 'app'), { ...secret, ...harmless });
  await createPackage(join(folder, 'app'), join(folder, 'built/resources/app.asar'));
  const keyseal = commandIn(folder);

  for (const [given, root] of [
    ['app', 'app'],
    ['built', 'built/resources/app.asar'],
  ]) {
    const { status, stdout } = keyseal(['doctor', given, '--json']);
    expect(status).toBe(1);
    expect(
      JSON.parse(stdout)
        .found.map(({ path }) => relative(root, path))
        .sort(),
    ).toEqual(Object.keys(secret).sort());
  }
  for (const name of Object.keys(secret)) rmSync(join(folder, 'app', name));
  expect(keyseal(['doctor', 'app'])).toMatchObject({ status: 0, stdout: 'No private key in 5 files.\n' });
});

it('doctor gives no all-clear for what it could not search', () => {
  const folder = scratchFolder();
  writeFiles(folder, { 'app.AppImage': 'packed', 'cut/app.asar': 'no archive' });
  for (const path of ['app.AppImage', 'cut', 'missing']) expect(commandIn(folder)(['doctor', path]).status).toBe(2);
});

it('keygen warns inside a project, and hides the key from Git', () => {
  const folder = scratchFolder();
  writeFiles(folder, { 'app/package.json': '{}', 'app/.gitignore': 'dist\r\nout' });
  const keygen = (out) =>
    commandIn(folder, { KEYSEAL_PASSWORD: 'a password' })([
      'keygen',
      '--name',
      'Acme',
      '--algorithm',
      'ecdsa',
      '--out',
      out,
    ]);
  for (const out of ['app/keys/new', 'app']) expect(keygen(out).stderr).toContain('lies inside the project');
  expect(readFileSync(join(folder, 'app/.gitignore'), 'utf8')).toBe('dist\r\nout\r\nLicenseSign.pfx\r\n');
  const git = (...args) => execFileSync('git', args, { cwd: join(folder, 'app'), encoding: 'utf8' });
  git('init', '-q');
  expect(git('status', '--porcelain', '-uall').match(/License\w+\.\w+/g)).toEqual([
    'LicenseVerify.cer',
    'LicenseVerify.cer',
  ]);

  expect(keygen('outside').stderr).not.toContain('project');
  expect(existsSync(join(folder, 'outside/.gitignore'))).toBe(false);
});
