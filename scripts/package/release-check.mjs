import { existsSync } from 'node:fs';
import { DEMO } from '../lib/demo.mjs';

/** Why these options may not make a release; empty when they may. `readKeys` gives the public keys in a file. */
export function releaseFaults({ apps, certificateFiles = [], inspectable }, runtime, readKeys) {
  const demoKeys = existsSync(DEMO.certificateFile) ? readKeys(DEMO.certificateFile) : [];
  const spki = ({ publicKey }) => publicKey.export({ type: 'spki', format: 'pem' });
  const isDemo = (key) => key.subject?.endsWith('not for release') || demoKeys.some((demo) => spki(demo) === spki(key));
  const usesDemoKey = certificateFiles.length === 0 || certificateFiles.flatMap(readKeys).some(isDemo);
  return [
    apps.includes('activation') &&
      usesDemoKey &&
      'it would trust the demo key, whose password is public; give your own --cert',
    !runtime.official && 'it would run on the fallback runtime; build where the official Electron can be downloaded',
    inspectable && 'it would let a debugger in; leave out --inspectable',
  ].filter(Boolean);
}
