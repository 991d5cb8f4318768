// scripts/build/window-assets.mjs builds this module from packages/electron/page. Strings survive any bundler.
export const html: string;
export const script: string;
export const preload: string;
