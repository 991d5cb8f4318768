// scripts/build/portal-assets.mjs builds this module from packages/server/portal, so that no file is read at run time.
export const script: string;
export const styles: string;
