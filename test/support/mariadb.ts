import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './port.js';

const run = promisify(execFile);

/**
 * Starts a private MariaDB on a loopback port; use it inside `describeWith('mariadb')`. The statements in `setup` run
 * first, one to a line. `settings` go to the server, as in `{ 'ssl-cert': path }`.
 */
export async function startMariaDb({ setup = [], settings = {} } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'keyseal-mariadb-'));
  const env = { PATH: `${process.env.PATH}:/usr/sbin`, HOME: folder };
  const flags = (values) => Object.entries(values).map(([name, value]) => `--${name}=${value}`);
  // A starting server deletes the temporary tables that it finds, so it gets a folder of its own for them.
  mkdirSync(join(folder, 'tmp'));
  const common = {
    datadir: join(folder, 'data'),
    tmpdir: join(folder, 'tmp'),
    user: userInfo().username,
    'innodb-log-file-size': '4M',
    'innodb-buffer-pool-size': '16M',
  };
  await run('mariadb-install-db', ['--no-defaults', ...flags(common), '--skip-test-db'], { env });

  writeFileSync(join(folder, 'setup.sql'), setup.map((statement) => `${statement};\n`).join(''));
  const port = await freePort();
  const own = { port, 'bind-address': '127.0.0.1', socket: join(folder, 's'), 'init-file': join(folder, 'setup.sql') };
  const args = ['--no-defaults', '--skip-name-resolve', ...flags({ ...common, ...own, ...settings })];
  const server = spawn('mariadbd', args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const kill = () => server.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(server, 'exit');
  let log = '';
  await new Promise((resolve, reject) => {
    server.stderr.on(
      'data',
      (chunk) => (log = log.slice(-2000) + chunk).includes('ready for connections') && resolve(),
    );
    exited.then(() => reject(new Error(`MariaDB did not start: ${log}`)), reject);
  });
  return {
    port,
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
