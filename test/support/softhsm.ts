import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './scratch.js';

const MODULES = ['/usr/lib/softhsm', '/usr/lib64/pkcs11', '/usr/local/lib/softhsm', '/opt/homebrew/lib/softhsm'];

/**
 * A SoftHSM with no tokens yet, private to the running test; use it inside `describeWith('softhsm')`.
 * SoftHSM reads its folder when it is loaded, so add tokens and keys first, and close every key before the test ends.
 *
 *     const { module, pin, token } = softHsm().addToken().addKey(privateKey);
 */
export function softHsm() {
  const folder = scratchFolder();
  const env = { SOFTHSM2_CONF: join(folder, 'softhsm2.conf') };
  mkdirSync(join(folder, 'tokens'));
  writeFileSync(env.SOFTHSM2_CONF, `directories.tokendir = ${join(folder, 'tokens')}\nlog.level = ERROR\n`);

  const before = process.env.SOFTHSM2_CONF;
  Object.assign(process.env, env);
  onTestFinished(() => {
    if (before === undefined) delete process.env.SOFTHSM2_CONF;
    else process.env.SOFTHSM2_CONF = before;
  });

  const module = MODULES.map((place) => join(place, 'libsofthsm2.so')).find(existsSync);
  const util = (...args) => execFileSync('softhsm2-util', args, { env: { ...process.env, ...env }, stdio: 'pipe' });
  let keys = 0;

  function addToken({ token = 'Keyseal test', pin = '123456' } = {}) {
    util('--init-token', '--free', '--label', token, '--pin', pin, '--so-pin', '87654321');
    const added = {
      module,
      token,
      pin,
      env,
      addKey(privateKey, { label = 'signing', id = String((keys += 1)).padStart(4, '0'), flags = [] } = {}) {
        const file = join(folder, 'key.pem');
        writeFileSync(file, privateKey.export({ type: 'pkcs8', format: 'pem' }));
        util('--import', file, '--token', token, '--pin', pin, '--label', label, '--id', id, ...flags);
        rmSync(file);
        return added;
      },
    };
    return added;
  }
  return { module, env, addToken };
}
