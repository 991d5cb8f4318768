import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { ensureElectron } from './lib/electron-runtime.mjs';
import { main, ROOT } from './lib/run.mjs';
import { ensureDependencies } from './lib/setup.mjs';

const APPS = ['activation', 'issuer'];
const HELP = `Usage: npm run package -- [activation] [issuer] [OPTIONS]

  --release            refuse the demo key, the fallback runtime and --inspectable
  --target NAME...     dir, tar.gz, AppImage, deb, nsis or dmg; default: all of this system
  --out DIR            default: release
  --maintainer TEXT    "Name <mail>", for a deb
  --homepage URL       for a deb
  --inspectable        let Playwright drive the result
  --without-tokens     an issuer that cannot sign with a hardware token; needs no C++ compiler

Your own activation app; with any of these, only that app is built:
  --product FILE  --cert CER...  --app-id ID  --app-version V  --icon PNG
  --revocations FILE   a signed revocation list to ship
  --config FILE        a signed app.config
  --secret FILE        the secret of the product's second boolean field`;

function readOptions() {
  const text = { type: 'string' };
  const vendorOptions = {
    product: text,
    cert: { ...text, multiple: true },
    'app-id': text,
    'app-version': text,
    icon: text,
    revocations: text,
    config: text,
    secret: text,
  };
  const flag = { type: 'boolean' };
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      ...vendorOptions,
      target: { ...text, multiple: true },
      out: text,
      maintainer: text,
      homepage: text,
      release: flag,
      inspectable: flag,
      'without-tokens': flag,
      help: flag,
    },
  });
  const unknown = positionals.find((name) => !APPS.includes(name));
  if (unknown) throw new Error(`There is no app "${unknown}". Choose from: ${APPS.join(', ')}.`);

  // npm starts a script in the project's root, and the user means paths from where they stand.
  const path = (file) => file && resolve(process.env.INIT_CWD ?? '', file);
  const files = {
    productFile: path(values.product),
    certificateFiles: values.cert?.map(path),
    revocationListFile: path(values.revocations),
    configFile: path(values.config),
    secretFile: path(values.secret),
  };
  const isVendors = Object.keys(vendorOptions).some((name) => name in values);
  return {
    ...values,
    apps: positionals.length > 0 ? positionals : isVendors ? ['activation'] : APPS,
    vendor: Object.fromEntries(Object.entries(files).filter(([, file]) => file)),
    targets: values.target ?? [],
    withoutTokens: values['without-tokens'],
    appId: values['app-id'],
    appVersion: values['app-version'],
    icon: path(values.icon),
    out: path(values.out) ?? resolve(ROOT, 'release'),
  };
}

async function checkRelease(options, runtime) {
  const { releaseFaults } = await import('./package/release-check.mjs');
  const { loadKeyseal } = await import('./build/activation.mjs');
  const { readLimited, readPublicKeys } = await loadKeyseal();
  const faults = releaseFaults({ ...options, ...options.vendor }, runtime, (file) => readPublicKeys(readLimited(file)));
  if (faults.length > 0)
    throw new Error(`This cannot be a release:\n${faults.map((fault) => `- ${fault}`).join('\n')}`);
}

await main(async () => {
  const options = readOptions();
  if (options.help) return console.log(HELP);
  ensureDependencies();
  const runtime = await ensureElectron();
  if (options.release) await checkRelease(options, runtime);
  const { packageApp } = await import('./package/package-app.mjs');
  for (const app of options.apps) console.log(`Packaged ${app} in ${await packageApp(app, options, runtime)}`);
  if (!options.release) console.log('These are development builds. Add --release for one that ships.');
});
