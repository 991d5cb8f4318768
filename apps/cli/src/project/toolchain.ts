import { namesIn } from '@keyseal/core/files';
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { uses } from './project.js';
import type { DependencyGroup, Project } from './project.js';

export interface Toolchain {
  kind: 'electron-vite' | 'forge' | 'electron' | 'node';
  /** As in "Found electron-vite with React". */
  title: string;
  /** The heading of its steps in the guide. */
  guide: string;
  /** What draws the dialog. `window` is the ready-made one. */
  controls: 'react' | 'vue' | 'elements' | 'window' | 'none';
  libraries: string[];
  group: DependencyGroup;
  /** Paths from the app's folder, with forward slashes. */
  module: string;
  main: string;
  preload: string;
  page: string;
  commonJs: boolean;
}

const FORGE_BUNDLERS = ['@electron-forge/plugin-webpack', '@electron-forge/plugin-vite'];
const FORGE_SETTINGS = /^(webpack|vite)\.main\.config\./;
const BUILD_FOLDER = /^(dist[^/]*|out|build|\.[^/]+)\//;
const MAIN_SOURCES = ['src/main/index', 'src/main/main', 'src/main', 'src/index', 'main', 'index'];
const PAGE_BUNDLERS = ['vite', 'webpack', 'esbuild', 'parcel', 'rollup'];

export function findToolchain(project: Project): Toolchain {
  const typed = existsSync(join(project.folder, 'tsconfig.json'));
  const first = (...stems: string[]): string =>
    stems
      .flatMap((stem) => ['ts', 'tsx', 'mts', 'js', 'jsx', 'mjs', 'cjs'].map((extension) => `${stem}.${extension}`))
      .find((path) => existsSync(join(project.folder, path))) ?? `${stems[0]}.${typed ? 'ts' : 'js'}`;

  if (uses(project, 'electron-vite')) {
    return bundled(project, 'electron-vite', typed, {
      main: first('src/main/index', 'src/main/main'),
      preload: first('src/preload/index', 'src/preload/preload'),
      page: first('src/renderer/src/main', 'src/renderer/src/renderer', 'src/renderer/src/index'),
    });
  }
  if (uses(project, ...FORGE_BUNDLERS) || namesIn(project.folder).some((name) => FORGE_SETTINGS.test(name))) {
    const files = { main: first('src/index', 'src/main'), preload: first('src/preload'), page: first('src/renderer') };
    return bundled(project, 'forge', typed, files);
  }

  const entry = posix.normalize((project.manifest.main ?? first('index', 'main')).replaceAll('\\', '/'));
  const main = typed || BUILD_FOLDER.test(entry) ? first(...sourcesOf(entry, typed)) : entry;
  const esm = /\.mjs$/.test(main) || (project.manifest.type === 'module' && !/\.cjs$/.test(main));
  const isSource = main.endsWith('ts');
  const unbundled = {
    // Where the main process may not be bundled, only `dependencies` reach the packaged app.
    group: 'dependencies' as const,
    module: posix.join(posix.dirname(main), `keyseal.${isSource ? 'ts' : esm ? 'mjs' : 'cjs'}`),
    commonJs: !isSource && !esm,
    main,
    preload: '',
    page: '',
  };
  if (!uses(project, 'electron')) {
    const libraries = ['core', 'licensing'];
    return { ...unbundled, kind: 'node', title: 'a Node program', guide: 'Plain Node', controls: 'none', libraries };
  }
  const hasBundler = uses(project, ...PAGE_BUNDLERS);
  return {
    ...unbundled,
    kind: 'electron',
    title: hasBundler ? 'Electron with a build of its own' : 'Electron with no bundler',
    guide: hasBundler ? 'Another toolchain' : 'Electron with no bundler',
    controls: 'window',
    libraries: ['core', 'licensing', 'electron', ...(hasBundler ? ['react'] : [])],
  };
}

/** Where the source of a built entry may be, without an extension. */
function sourcesOf(entry: string, typed: boolean): string[] {
  const stem = entry.replace(/\.[cm]?js$/, '');
  const inside = stem.replace(/^[^/]+\//, '');
  // TypeScript may write its output beside the source, or only check JavaScript.
  const itself = typed && !BUILD_FOLDER.test(entry) ? [stem] : [];
  // Any folder has an index, so that name tells nothing.
  const named = inside === 'index' ? [] : [`src/${inside}`];
  // Beside an `electron` folder, `src` holds the page.
  return ['electron/main', 'electron/main/index', `electron/${inside}`, ...named, ...MAIN_SOURCES, inside, ...itself];
}

function bundled(
  project: Project,
  kind: 'electron-vite' | 'forge',
  typed: boolean,
  files: Pick<Toolchain, 'main' | 'preload' | 'page'>,
): Toolchain {
  const controls = uses(project, 'react') ? 'react' : uses(project, 'vue') ? 'vue' : 'elements';
  const framework = { react: ' with React', vue: ' with Vue', elements: '' }[controls];
  const title = kind === 'forge' ? 'Electron Forge' : 'electron-vite';
  return {
    ...files,
    kind,
    title: title + framework,
    guide: kind === 'forge' ? title : title + (controls === 'react' ? framework : ' with Vue'),
    controls,
    libraries: ['core', 'licensing', 'electron', 'react'],
    // Under `dependencies` they would be left out of a sandboxed preload, and copied whole into the asar.
    group: 'devDependencies',
    module: `src/keyseal.${typed ? 'ts' : 'mjs'}`,
    commonJs: false,
  };
}
