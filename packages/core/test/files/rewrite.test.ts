import * as fs from 'node:fs';
import * as promises from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../../test/support/scratch.js';
import { rewriteFile, writeFileAtomic } from '../../src/files.js';

vi.mock('node:fs/promises', { spy: true });
const real = await vi.importActual('node:fs/promises');
afterEach(() => vi.resetAllMocks());

const NEW = Buffer.from('new');
const failure = (code) => Object.assign(new Error(code), { code });

function setUp(mode = 0o660) {
  const folder = scratchFolder();
  const file = join(folder, 'file');
  fs.writeFileSync(file, 'the old content');
  fs.chmodSync(file, mode);
  const state = () => {
    const { ino, mode, uid, gid } = fs.statSync(file);
    return { content: fs.readFileSync(file, 'utf8'), names: fs.readdirSync(folder), ino, mode, uid, gid };
  };
  return { folder, file, state };
}

describe.skipIf(process.platform === 'win32')('rewriteFile', () => {
  test('the file stays the same file, also through a link, and its path always holds whole content', async () => {
    const { folder, file, state } = setUp();
    fs.symlinkSync(file, join(folder, 'link'));
    const before = state();
    const large = Buffer.alloc(3_000_000, 'x');
    const lengths = new Set();
    const reader = setInterval(() => lengths.add(fs.readFileSync(file).length));
    for (const content of [large, NEW, large, NEW]) await rewriteFile(join(folder, 'link'), content);
    clearInterval(reader);
    expect(state()).toEqual({ ...before, content: 'new' });
    expect([...lengths].filter((length) => ![before.content.length, 3, large.length].includes(length))).toEqual([]);
  });

  test('a disk that fills up half-way leaves the old state', async () => {
    const { file, state } = setUp();
    const before = state();
    let isFull = true;
    vi.mocked(promises.open).mockImplementation(async (path, ...rest) => {
      const handle = await real.open(path, ...rest);
      if (!path.endsWith('.editing') || !isFull) return handle;
      const writeFile = async () => {
        isFull = false;
        await handle.write('ne');
        throw failure('ENOSPC');
      };
      return Object.assign(handle, { writeFile });
    });
    await expect(rewriteFile(file, NEW)).rejects.toThrow(/disk is full/);
    expect(state()).toEqual(before);
  });

  test('content that is not the expected one stays', async () => {
    const { file, state } = setUp();
    const before = state();
    await expect(rewriteFile(file, NEW, { expected: NEW })).rejects.toMatchObject({ code: 'file-changed' });
    expect(state()).toEqual(before);
  });

  test('what a crash left behind is cleared away', async () => {
    const { folder, file, state } = setUp();
    const before = state();
    fs.linkSync(file, join(folder, '.file.editing'));
    await rewriteFile(file, NEW);
    expect(state()).toEqual({ ...before, content: 'new' });
  });

  test('a drive without hard links still keeps the mode', async () => {
    const { file, state } = setUp();
    const { ino: _ino, ...before } = state();
    vi.mocked(promises.link).mockRejectedValue(failure('EPERM'));
    await rewriteFile(file, NEW);
    expect(state()).toMatchObject({ ...before, content: 'new' });
  });
});

describe.skipIf(process.getuid?.() !== 0)('with several accounts', () => {
  function actAs(uid, gid) {
    const getuid = vi.spyOn(process, 'getuid').mockReturnValue(uid);
    process.setegid(gid);
    process.seteuid(uid);
    onTestFinished(() => {
      process.seteuid(0);
      process.setegid(0);
      getuid.mockRestore();
    });
  }

  function ownedBy(uid, gid, mode) {
    const made = setUp(mode);
    fs.chmodSync(made.folder, 0o777);
    fs.chownSync(made.file, uid, gid);
    return { ...made, before: made.state() };
  }

  test.each([
    ['a member of its group', 4003, 0o660],
    ['the owner of a read-only file', 4001, 0o440],
  ])('%s edits it, and owner and mode stay', async (_, uid, mode) => {
    const { file, state, before } = ownedBy(4001, 4002, mode);
    actAs(uid, 4002);
    await rewriteFile(file, NEW);
    expect(state()).toEqual({ ...before, content: 'new' });
  });

  test('who may only read it is refused, though the folder is open', async () => {
    const { file, state, before } = ownedBy(4001, 4002, 0o640);
    actAs(4003, 4002);
    await expect(rewriteFile(file, NEW)).rejects.toThrow(/permission is denied/);
    expect(state()).toEqual(before);
  });

  test('a plain atomic write keeps owner and mode, unless it is given a mode for a secret', async () => {
    const { file, state, before } = ownedBy(4001, 4002, 0o666);
    await writeFileAtomic(file, NEW);
    expect(state()).toMatchObject({ uid: 4001, gid: 4002, mode: before.mode });
    await writeFileAtomic(file, NEW, { mode: 0o600 });
    expect(state()).toMatchObject({ uid: 0, mode: 0o100600 });
  });
});
