// No Oracle server is to be had, so the real driver meets a TLS server that takes its first packet and hangs up.
import { build } from 'esbuild';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { promisify } from 'node:util';
import oracledb from 'oracledb';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { NODE_BUNDLE } from '../../../scripts/build/options.mjs';
import { installedElectron } from '../../../scripts/lib/electron-runtime.mjs';
import { ROOT } from '../../../scripts/lib/run.mjs';
import { certificateFolder } from '../../../test/support/certificates.js';
import { describeWith } from '../../../test/support/tools.js';
import { createConnection } from '../src/index.js';
import { folderWith } from './support.js';

const LOGIN = { driver: 'oracle', server: '127.0.0.1', database: 'orders', user: 'app', password: 'hush' };
const LOOPBACK = 'IP:127.0.0.1';
const ARRIVED = { service: 'orders', clientCertificate: undefined };

/** Gives the port, and what each client sent once its handshake was complete. */
async function listen({ pem, keyPem }, options) {
  const arrivals = [];
  const server = createServer({ cert: pem, key: keyPem, ...options }, (socket) => {
    let received = '';
    socket.on('error', () => undefined);
    socket.on('data', (chunk) => {
      const service = /SERVICE_NAME=(\w+)/.exec((received += chunk.toString('latin1')))?.[1];
      if (!service) return;
      arrivals.push({ service, clientCertificate: socket.getPeerCertificate().subject?.CN });
      socket.destroy();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { port: server.address().port, arrivals };
}

/** What reached the server, or else the driver's error code. */
async function attempt(certificate, settings, serverOptions) {
  const { port, arrivals } = await listen(certificate, serverOptions);
  const options = createConnection({ ...LOGIN, port, ...settings }).driverOptions();
  const { code } = await oracledb.getConnection(options).catch((error) => error);
  return arrivals[0] ?? code;
}

describeWith('openssl')("Oracle's driver", () => {
  let folder, authority, good, misnamed;
  beforeAll(() => {
    folder = certificateFolder();
    authority = folder.make({ type: 'rsa' });
    good = folder.make({ issuer: authority, name: LOOPBACK });
    misnamed = folder.make({ issuer: authority, name: 'DNS:db.example.test' });
  });
  afterAll(() => folder.remove());

  test.each(['rsa', 'ec', 'ed25519'])('completes a handshake with a private %s authority', async (type) => {
    const issuer = folder.make({ type });
    expect(await attempt(folder.make({ issuer, name: LOOPBACK }), { ca: issuer.pem })).toEqual(ARRIVED);
  });

  test('finds the authority among several, saved with Windows line ends', async () => {
    const ca = (folder.make().pem + authority.pem).replaceAll('\n', '\r\n').trim();
    expect(await attempt(good, { ca })).toEqual(ARRIVED);
  });

  test('refuses another authority, no authority and another name', async () => {
    expect(await attempt(good, { ca: folder.make().pem })).toBe('NJS-506');
    expect(await attempt(good, {})).toBe('NJS-506');
    expect(await attempt(misnamed, { ca: authority.pem })).toBe('NJS-506');
  });

  test('shows no certificate of its own, unless the authority comes in a whole wallet', async () => {
    const asks = { requestCert: true, rejectUnauthorized: false };
    const client = folder.make({ issuer: authority, subject: 'app' });
    expect(await attempt(good, { ca: authority.pem }, asks)).toEqual(ARRIVED);
    expect(await attempt(good, { ca: client.keyPem + client.pem + authority.pem }, asks)).toEqual({
      ...ARRIVED,
      clientCertificate: 'app',
    });
  });

  test('the filler key in a wallet cannot pose as the server', async () => {
    const settings = { ca: folder.make({ type: 'ed25519' }).pem, tls: 'unverified' };
    const wallet = createConnection({ ...LOGIN, ...settings }).driverOptions().walletContent;
    const pem = /-----BEGIN CERTIFICATE[^]*?END CERTIFICATE-----\n/.exec(wallet)[0];
    expect(await attempt({ pem, keyPem: wallet }, settings)).toBe('NJS-506');
  });

  test('"unverified" skips the name, and warns that the issuer is still checked', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    onTestFinished(() => warn.mockRestore());
    const selfSigned = folder.make();
    expect(await attempt(misnamed, { tls: 'unverified', ca: authority.pem })).toEqual(ARRIVED);
    expect(await attempt(selfSigned, { tls: 'unverified', ca: selfSigned.pem })).toEqual(ARRIVED);
    expect(warn).not.toHaveBeenCalled();
    expect(await attempt(selfSigned, { tls: 'unverified' })).toBe('NJS-506');
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('as "ca"'), 'KeysealWarning');
  });

  test.skipIf(!installedElectron())('completes the handshake in Electron, whose TLS library differs', async () => {
    const path = folderWith({});
    const entryPoints = [join(import.meta.dirname, 'oracle-entry.ts')];
    await build({ ...NODE_BUNDLE, entryPoints, outfile: path('main.cjs'), external: ['oracledb', '@primno/dpapi'] });
    symlinkSync(join(ROOT, 'node_modules'), path('node_modules'), 'junction');
    const { port, arrivals } = await listen(good);
    const settings = JSON.stringify({ ...LOGIN, port, ca: authority.pem });
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
    const { stdout } = await promisify(execFile)(installedElectron().executable, [path('main.cjs'), settings], { env });
    expect(arrivals[0] ?? stdout).toEqual(ARRIVED);
  });
});
