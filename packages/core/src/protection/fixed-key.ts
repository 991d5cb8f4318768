/**
 * Whether Electron's safeStorage encrypted this with the key that is printed in Chromium's source. On Linux it marks that
 * key "v10" and a key store's "v11" or "v12". On Windows and macOS, "v10" is a real key.
 */
export function usesFixedKey(stored: Uint8Array, platform: string): boolean {
  return platform !== 'win32' && platform !== 'darwin' && Buffer.from(stored.subarray(0, 3)).toString() === 'v10';
}
