import { Arch, build, Platform } from 'electron-builder';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildActivation } from '../build/activation.mjs';
import { buildIssuer } from '../build/issuer.mjs';
import { ROOT } from '../lib/run.mjs';
import { checkPackedModules, copyNativeModules, nativeModulesOf } from './native-modules.mjs';

/** The installers need tools that come from the same place as the official Electron. These need none. */
const TARGETS_WITHOUT_DOWNLOADS = ['dir', 'tar.gz'];
const DEBIAN_7ZIP = '/usr/bin/7zz';

/** Builds one app afresh and hands it to electron-builder. Returns the output folder. */
export async function packageApp(app, options, runtime) {
  // Outside the checkout, where electron-builder would take the workspace's dependencies for the app's.
  const folder = mkdtempSync(join(tmpdir(), `keyseal-${app}-`));
  try {
    await (app === 'issuer' ? buildIssuer({ outDir: folder }) : buildActivation({ ...options.vendor, outDir: folder }));
    const place = { executable: runtime.executable, folder };
    const modules = nativeModulesOf(app, { ...place, withoutTokens: options.withoutTokens });
    completeManifest(app, folder, options, copyNativeModules(modules, place));
    const output = resolve(options.out, app);
    await runBuilder(app, folder, output, options, runtime);
    return output;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function completeManifest(app, folder, { appId, appVersion, maintainer, homepage }, dependencies) {
  const path = join(folder, 'package.json');
  const manifest = JSON.parse(readFileSync(path, 'utf8'));
  const own = app === 'activation' ? { name: appId?.toLowerCase().replaceAll('.', '-'), version: appVersion } : {};
  const given = Object.entries({ ...own, author: maintainer, homepage }).filter(([, value]) => value);
  writeFileSync(path, JSON.stringify({ ...manifest, ...Object.fromEntries(given), dependencies }, null, 2));
}

async function runBuilder(app, folder, output, options, runtime) {
  if (existsSync(DEBIAN_7ZIP)) process.env.ELECTRON_BUILDER_7ZIP_PATH ??= DEBIAN_7ZIP;
  // At its default level, 9, the gzip of 7-Zip takes minutes.
  process.env.ELECTRON_BUILDER_COMPRESSION_LEVEL ??= '3';
  const own = app === 'activation' ? options : {};
  await build({
    projectDir: folder,
    targets: Platform.current().createTarget(targetsFor(options, runtime), Arch[process.arch]),
    publish: 'never',
    config: {
      extends: [join(ROOT, 'electron-builder.yml'), join(ROOT, 'apps', app, 'electron-builder.yml')],
      ...(own.appId && { appId: own.appId }),
      icon: resolve(own.icon ?? join(ROOT, 'apps', app, 'icon.png')),
      directories: { output },
      ...(!runtime.official && { electronDist: runtime.folder }),
      electronVersion: runtime.version,
      ...(options.inspectable && { electronFuses: { enableNodeCliInspectArguments: true } }),
      // The development runtime's own launcher must not ship.
      afterExtract: ({ appOutDir }) => rmSync(join(appOutDir, 'resources/app'), { recursive: true, force: true }),
      afterPack: ({ appOutDir, packager }) => checkPackedModules(folder, packager.getResourcesDir(appOutDir)),
    },
  });
}

/** Undefined leaves the choice to electron-builder.yml. */
function targetsFor({ targets, maintainer, homepage }, runtime) {
  if (targets.length > 0) return targets;
  if (!runtime.official) {
    console.error(
      `Without the official Electron's downloads, only these targets are built: ${TARGETS_WITHOUT_DOWNLOADS.join(', ')}.`,
    );
    return TARGETS_WITHOUT_DOWNLOADS;
  }
  if (process.platform !== 'linux' || (maintainer && homepage)) return undefined;
  console.error('A deb names its maintainer and home page. Give --maintainer and --homepage to build one.');
  return [...TARGETS_WITHOUT_DOWNLOADS, 'AppImage'];
}
