/**
 * Modules, and words that survive minifying, of code that only a vendor may have. The notices and their guesses from
 * names sign nothing, and `/model` exports them for the issuer's page.
 */
const VENDOR_MODULES =
  /node-forge|libsql|kysely|pkcs11js|node_modules\/pg|@keyseal\/desk|packages\/desk|\/(issuing|authoring)[./](?!notices|derive\/names)|signed-xml/;
const VENDOR_TEXTS = [/\.shroudedKeyBag/, /bad-signer/, /create (virtual )?table/i, /C_SignInit/];

/** What an esbuild result, made with `metafile` and `write: false`, holds of signing, PFX or database code. */
export function vendorCodeIn({ metafile, outputFiles }) {
  const included = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.entries(inputs));
  const modules = included.filter(([path, { bytesInOutput }]) => bytesInOutput > 0 && VENDOR_MODULES.test(path));
  return [...modules.map(([path]) => path), ...outputFiles.flatMap(({ text }) => vendorTextsIn(text))];
}

export function vendorTextsIn(code) {
  return VENDOR_TEXTS.filter((pattern) => pattern.test(code)).map(String);
}
