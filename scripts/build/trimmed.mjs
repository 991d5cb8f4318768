// An app's bundler takes a CommonJS library whole, with parts that Keyseal never calls: for these, over 400 KB.
// So the built @keyseal/licensing has its own copies without those parts.
import { build } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { ROOT } from '../lib/run.mjs';
import { NODE_BUNDLE } from './options.mjs';

const PACKAGE = join(ROOT, 'packages/licensing');
const FOLDER = join(PACKAGE, 'dist/trimmed');

const COPIES = {
  '@xmldom/xmldom': 'xmldom.cjs',
  'node-wmi': 'node-wmi.cjs',
  'xml-crypto/lib/c14n-canonicalization.js': 'c14n.cjs',
  'xml-crypto/lib/exclusive-canonicalization.js': 'exclusive-c14n.cjs',
};

// xml-crypto's canonicalizers use no XPath, node-wmi only reads XML, and nothing parses HTML.
const withoutUnused = {
  name: 'without-unused',
  setup(bundler) {
    bundler.onResolve({ filter: /^(xpath|xmlbuilder)$/ }, ({ path }) => ({ path, namespace: 'unused' }));
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
    bundler.onLoad({ filter: /xmldom[\\/]lib[\\/]entities\.js$/ }, ({ path }) => {
      const { XML_ENTITIES } = createRequire(import.meta.url)(path);
      return { contents: `exports.XML_ENTITIES = Object.freeze(${JSON.stringify(XML_ENTITIES)});` };
    });
  },
};

/** Run it after the package is compiled. */
export async function buildTrimmedLibraries() {
  const compiled = readdirSync(join(PACKAGE, 'dist'), { recursive: true })
    .filter((file) => /\.c?js$/.test(file))
    .map((file) => join(PACKAGE, 'dist', file));
  const inputs = [];
  for (const [name, file] of Object.entries(COPIES)) {
    const { metafile } = await build({
      ...NODE_BUNDLE,
      stdin: { contents: `module.exports = require('${name}');`, resolveDir: PACKAGE },
      outfile: join(FOLDER, file),
      minify: true,
      metafile: true,
      plugins: [withoutUnused],
    });
    inputs.push(...Object.keys(metafile.inputs));
    const users = compiled.filter((path) => redirect(path, name, join(FOLDER, file)));
    if (users.length === 0)
      throw new Error(`Nothing loads ${name} any more. Take it out of scripts/build/trimmed.mjs.`);
  }
  writeFileSync(join(FOLDER, 'LICENSES.txt'), licensesOf(inputs));
}

function redirect(path, name, copy) {
  const before = readFileSync(path, 'utf8');
  const after = before.replaceAll(`("${name}")`, `("${relative(dirname(path), copy).replaceAll('\\', '/')}")`);
  if (after !== before) writeFileSync(path, after);
  return after !== before;
}

function licensesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
    const file = readdirSync(join(ROOT, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(ROOT, folder, file), 'utf8') : ''}`;
  });
  return notices.join('\n\n');
}
