import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './port.js';

const VERSIONS = '/usr/lib/postgresql';
const USER = 'keyseal';
const PASSWORD = 'test-pass-4711';
const run = promisify(execFile);

/**
 * Starts a private PostgreSQL on a loopback port; use it inside `describeWith('postgresql')`. `url` logs in to the
 * database `postgres` as a superuser, with a password. `settings` go to the server, as in `{ ssl: 'on' }`.
 */
export async function startPostgres({ settings = {} } = {}) {
  const bin = join(VERSIONS, String(Math.max(...readdirSync(VERSIONS).map(Number))), 'bin');
  const folder = mkdtempSync(join(tmpdir(), 'keyseal-postgres-'));
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const options = { cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' }, ...(await account()) };
  writeFileSync(passwordFile, PASSWORD);
  if (options.uid) [folder, passwordFile].forEach((path) => chownSync(path, options.uid, options.gid));
  const init = ['-D', data, '-U', USER, '--pwfile', passwordFile, '-A', 'scram-sha-256', '-E', 'UTF8', '--no-sync'];
  await run(join(bin, 'initdb'), init, options);

  const port = await freePort();
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', fsync: 'off', ...settings };
  const args = ['-D', data, ...Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`])];
  const urlOf = (database) => `postgres://${USER}:${PASSWORD}@127.0.0.1:${port}/${database}`;
  let server;
  let databases = 0;
  const abandon = () => server.kill('SIGQUIT');

  async function resume() {
    server = spawn(join(bin, 'postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
    process.once('exit', abandon);
    let log = '';
    await new Promise((resolve, reject) => {
      server.stderr.on('data', (chunk) => (log = log.slice(-2000) + chunk).includes('ready to accept') && resolve());
      server.once('exit', () => reject(new Error(`PostgreSQL did not start: ${log}`)));
    });
  }

  async function pause() {
    process.off('exit', abandon);
    if (server.exitCode !== null || server.signalCode !== null) return;
    server.kill('SIGINT');
    await once(server, 'exit');
  }

  await resume();
  return {
    url: urlOf('postgres'),
    port,
    user: USER,
    password: PASSWORD,
    /** Takes the server down and up again, with its data. */
    pause,
    resume,
    /** Resolves to the URL of a new, empty database. */
    async createDatabase() {
      const name = `test_${(databases += 1)}`;
      const env = { ...options.env, PGPASSWORD: PASSWORD };
      await run(join(bin, 'createdb'), ['-h', '127.0.0.1', '-p', String(port), '-U', USER, name], { env });
      return urlOf(name);
    },
    async stop() {
      await pause();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

// PostgreSQL refuses to run as root.
async function account() {
  if (process.getuid() !== 0) return {};
  const id = async (flag) => Number((await run('id', [flag, 'postgres'])).stdout);
  return { uid: await id('-u'), gid: await id('-g') };
}
