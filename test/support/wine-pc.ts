import { createSigner, issueLicense, parseRequest } from '@keyseal/licensing/issuing';
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { cpSync, linkSync, lstatSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { copyDpapi } from '../../scripts/build/dpapi.mjs';
import { NODE_BUNDLE } from '../../scripts/build/options.mjs';
import { ROOT } from '../../scripts/lib/run.mjs';
import { sleepingProgram } from './sleeping-program.js';
import { runInWine, sharedPrefix, windowsNode } from './wine.js';

const PRODUCT = { appName: 'Studio', licenseClass: 'StudioLicense', fields: { Export: { type: 'boolean' } } };
const WMI_TOOLS = ['wbem/wmic.exe', 'WindowsPowerShell/v1.0/powershell.exe', 'cscript.exe'];

/** A Windows of its own under Wine, which may be broken at will. C:\app holds wine-app.ts, a product and its key. */
export async function createWindowsPc() {
  const prefix = await copyOfPrefix();
  const env = { WINEPREFIX: prefix };
  const server = (flag) => spawnSync('wineserver', [flag], { env: { ...process.env, ...env }, stdio: 'ignore' });
  const stop = () => ['--kill', '--wait'].forEach(server);
  const folder = join(prefix, 'drive_c/app');
  const vendor = generateKeyPairSync('rsa', { modulusLength: 3072 });
  mkdirSync(folder);
  writeFileSync(join(folder, 'product.json'), JSON.stringify(PRODUCT));
  writeFileSync(join(folder, 'vendor.pem'), vendor.publicKey.export({ type: 'spki', format: 'pem' }));
  const entryPoints = [join(ROOT, 'test/support/wine-app.ts')];
  await build({ ...NODE_BUNDLE, entryPoints, minify: true, outfile: join(folder, 'app.cjs') });
  copyDpapi(folder);
  // Otherwise each run would boot Wine anew.
  server('--persistent');

  const tools = WMI_TOOLS.map((tool) => join(prefix, 'drive_c/windows/system32', tool));
  const run = (...args) => runInWine(args, { cwd: folder, env });
  const node = async (...args) => run(await windowsNode(), ...args);
  async function app(action, dataDir, settings = {}) {
    const { status, stdout, stderr } = await node('app.cjs', action, dataDir, JSON.stringify(settings));
    if (status !== 0) throw new Error(`The app ended with ${status}: ${stderr}`);
    return stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  }
  return {
    folder,
    run,
    node,
    app,
    /** Activates with a license from this computer's request, which stays in license.lic. */
    async activate(dataDir, changes = {}) {
      const request = { ...parseRequest((await app('request', dataDir))[0].request), ...changes };
      const { text } = await issueLicense({ product: PRODUCT, signer: createSigner(vendor), request });
      writeFileSync(join(folder, 'license.lic'), text);
      return (await app('activate', dataDir))[0];
    },
    /** Resolves to a function that mends it. */
    async hangWmi() {
      for (const tool of tools) {
        // Wine would run its own program of that name instead of the file.
        await run(
          'reg',
          'add',
          'HKCU\\Software\\Wine\\DllOverrides',
          '/v',
          basename(tool),
          '/d',
          'native,builtin',
          '/f',
        );
        renameSync(tool, `${tool}.real`);
        writeFileSync(tool, sleepingProgram());
      }
      return () => tools.forEach((tool) => renameSync(`${tool}.real`, tool));
    },
    restart() {
      stop();
      server('--persistent');
    },
    remove() {
      stop();
      rmSync(prefix, { recursive: true, force: true });
    },
  };
}

// Windows' own programs and libraries are 700 MB, so they are linked.
async function copyOfPrefix() {
  const shared = await sharedPrefix();
  const prefix = mkdtempSync(`${shared}-copy-`);
  const filter = (source, target) => {
    const linked = /[\\/]windows[\\/].*\.\w+$/.test(source.slice(shared.length)) && lstatSync(source).isFile();
    if (linked) linkSync(source, target);
    return !linked && !/[\\/]Temp[\\/]|\.tmp$|wineserver$/.test(source.slice(shared.length));
  };
  cpSync(shared, prefix, { recursive: true, verbatimSymlinks: true, filter });
  return prefix;
}
