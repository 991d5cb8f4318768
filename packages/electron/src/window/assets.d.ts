// scripts/build/window-assets.mjs builds this module from packages/electron/page. Strings survive any bundler.
export const html: string;
/** The Base64 of its gzip, which is well under half its size in an app's asar. */
export const packedScript: string;
export const preload: string;
