import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NODE_BUNDLE } from '../../../scripts/build/options.mjs';
import { currentNode } from '../../../scripts/lib/current-node.mjs';
import { ROOT } from '../../../scripts/lib/run.mjs';
import { scratchFolder } from '../../../test/support/scratch.js';
import { builtInDriver, sqliteDriver, sqliteFault } from '../src/storage/sqlite-drivers.js';
import { issue, testDesk } from './support.js';

/** A vendor's program, in a folder with no native module, that revokes what a search finds. */
async function programWithoutModules() {
  const folder = scratchFolder();
  const contents = `
    import { openDesk } from '@keyseal/desk';
    openDesk({ home: process.argv[2], ledgerUrl: '' })
      .then(async (desk) => {
        const { entries } = await desk.ledger.list({ search: 'müller' });
        for (const { id } of entries) await desk.issuing.revoke({ id });
        await desk.close();
        return entries.map(({ id }) => id);
      })
      .catch(({ code, message }) => ({ code, message }))
      .then((outcome) => console.log(JSON.stringify(outcome)));`;
  await build({ ...NODE_BUNDLE, stdin: { contents, resolveDir: ROOT }, outfile: join(folder, 'main.cjs') });
  const run = (node, home, flags = []) => {
    const { stdout, stderr } = spawnSync(node, [...flags, 'main.cjs', home], { cwd: folder, encoding: 'utf8' });
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  };
  const runOnOldNode = (home) => run(process.execPath, home, builtInDriver() ? ['--no-experimental-sqlite'] : []);
  return { folder, run, runOnOldNode };
}

test('Node 24 shares an open ledger with this runtime, with no native module and no warning', async () => {
  const desk = await testDesk();
  await issue(desk, { terms: { customer: 'Müller GmbH' } });
  await issue(desk, { terms: { customer: 'Other' } });
  const { run } = await programWithoutModules();
  const found = run(await currentNode(), desk.home);
  expect(found).toEqual([expect.any(String)]);
  const { entries } = await desk.ledger.list({ state: 'revoked' });
  expect(entries).toMatchObject([{ id: found[0], state: 'revoked' }]);
});

test('without built-in SQLite, a libsql that is absent, has no build or does not load is named as the cause', async () => {
  const { folder, runOnOldNode } = await programWithoutModules();
  const home = scratchFolder();
  const refusal = (cause) => ({ code: 'ledger-driver-missing', message: expect.stringMatching(cause) });
  expect(runOnOldNode(home)).toEqual(refusal(/'libsql' is not installed.* Use Node 22\.16 or newer/));

  for (const name of ['libsql', '@neon-rs/load', 'detect-libc']) {
    cpSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), { recursive: true });
  }
  expect(runOnOldNode(home)).toEqual(refusal(`'@libsql/.* has no build for ${process.platform} on ${process.arch}`));

  for (const name of readdirSync(join(ROOT, 'node_modules/@libsql'))) {
    mkdirSync(join(folder, 'node_modules/@libsql', name), { recursive: true });
    writeFileSync(join(folder, 'node_modules/@libsql', name, 'index.node'), 'not a library');
  }
  expect(runOnOldNode(home)).toEqual(refusal(/libsql, which could not be loaded\. The system says: .*index\.node/));
  expect(existsSync(join(home, 'ledger.db'))).toBe(false);
});

test("the runtime's driver tells a busy ledger and a damaged one from any other error", async () => {
  const open = await sqliteDriver();
  const faultOf = (path, statement) => {
    const database = open(path);
    try {
      database.exec(statement);
      return 'no error';
    } catch (error) {
      return sqliteFault(error);
    } finally {
      database.close();
    }
  };
  const [ledger, junk] = ['ledger.db', 'junk.db'].map((name) => join(scratchFolder(), name));
  writeFileSync(junk, 'not a database, but long enough to hold the header of one'.repeat(9));
  const writer = open(ledger);
  writer.exec('begin immediate');
  expect(faultOf(ledger, 'pragma busy_timeout = 1; begin immediate')).toBe('busy');
  writer.close();
  expect(faultOf(junk, 'select * from sqlite_master')).toBe('damaged');
  expect(faultOf(ledger, 'select * from nowhere')).toBeUndefined();
});
