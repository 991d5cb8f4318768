import { buildElectronApp } from './electron-app.mjs';

/** Builds the issuer and returns its folder. It holds no key and no product: those are in the vendor's data folder. */
export function buildIssuer({ outDir, manifest } = {}) {
  return buildElectronApp({ name: 'issuer', productName: 'Keyseal Issuer', outDir, manifest });
}
