import { build } from 'esbuild';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import { ensureDemo } from '../lib/demo.mjs';
import { ROOT } from '../lib/run.mjs';
import { buildElectronApp } from './electron-app.mjs';
import { NODE_BUNDLE } from './options.mjs';

/**
 * Builds the activation app and returns its folder. Without `certificateFiles` it is the demo vendor's.
 *
 * `configFile` is a signed app.config. `secretFile` holds the secret of the product's second boolean field, which then
 * seals the masking rules. Only a `testBuild` takes its clock and hardware from outside.
 */
export async function buildActivation({ outDir, testBuild, manifest, ...given } = {}) {
  const vendor = given.certificateFiles ? given : { ...(await demoVendor()), ...given };
  const keyseal = await loadKeyseal();
  const read = (file) => keyseal.readLimited(file);
  const product = keyseal.parseProductFile(read(vendor.productFile ?? join(ROOT, 'apps/activation/product.json')));
  const certificates = vendor.certificateFiles.flatMap((file) => publicKeysIn(read(file), keyseal));
  if (certificates.length === 0) throw new Error('The app needs at least one certificate.');
  const trust = { product, certificates };
  const config = vendor.configFile && checkedConfig(read(vendor.configFile), certificates, keyseal);
  const builtIn = {
    ...trust,
    revocationList:
      vendor.revocationListFile && keyseal.verifyRevocationList(read(vendor.revocationListFile), trust).text,
    buildDate: buildDate(),
    hasConfig: Boolean(config),
    maskRules: maskRules(product, vendor.secretFile, keyseal).toString('base64'),
  };
  return buildElectronApp({
    name: 'activation',
    productName: keyseal.productName(product),
    testBuild,
    outDir,
    manifest,
    define: { KEYSEAL_BUILT_IN: builtIn },
    files: { 'app.config': config },
  });
}

async function demoVendor() {
  const { certificateFile, configFile, secretFile } = await ensureDemo();
  return { certificateFiles: [certificateFile], configFile, secretFile };
}

// Written anew from the public key, so that nothing else in the file reaches the app.
function publicKeysIn(content, keyseal) {
  return keyseal.readPublicKeys(content).map(({ publicKey }) => publicKey.export({ type: 'spki', format: 'pem' }));
}

function checkedConfig(content, certificates, keyseal) {
  const { valid, reason } = keyseal.verifyConfig(content, { certificates, mustCover: ['appSettings'] });
  if (valid) return content;
  throw new Error(`The app would refuse this configuration (${reason}). Sign it with "keyseal config sign".`);
}

function maskRules(product, secretFile, keyseal) {
  const rules = keyseal.readLimited(join(ROOT, 'apps/activation/assets/mask-rules.json'));
  if (!secretFile) return rules;
  if (!keyseal.featureOf(product, 'mask')) {
    throw new Error("The secret is for the product's second boolean field, and it has none. Build without a secret.");
  }
  return keyseal.sealAsset(rules, keyseal.decodeText(keyseal.readLimited(secretFile)));
}

/** SOURCE_DATE_EPOCH lets a rebuild of an old release keep its date, which "updates until" licenses are judged by. */
function buildDate() {
  const { SOURCE_DATE_EPOCH: seconds } = process.env;
  return new Date(seconds ? seconds * 1000 : Date.now()).toISOString().slice(0, 10);
}

let loaded;

/** Keyseal's functions straight from their source, so that this build needs no other before it. */
export function loadKeyseal() {
  const contents = `
    export { parseProductFile, productName, readPublicKeys, verifyRevocationList } from '@keyseal/licensing';
    export { readLimited } from '@keyseal/core/files';
    export { decodeText } from '@keyseal/core/text';
    export { sealAsset, verifyConfig } from '@keyseal/config';
    export { featureOf } from './apps/activation/src/tools.ts';`;
  loaded ??= build({ ...NODE_BUNDLE, stdin: { contents, resolveDir: ROOT }, write: false }).then(({ outputFiles }) => {
    const module = {};
    compileFunction(outputFiles[0].text, ['module', 'require'])(module, createRequire(import.meta.url));
    return module.exports;
  });
  return loaded;
}
