// The fixtures were written by the release that introduced the server. They are never regenerated.
import { checkRefreshCall, parseRequest } from '@keyseal/licensing/issuing';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resetActivation } from '../../src/diagnostics.js';
import { readStatement, SIGNED_TIME } from '../../src/online/statements.js';
import { createTrust } from '../../src/signature/check.js';
import { computer, startsOn } from '../activation-support.js';
import { demo } from '../support.js';

describe("version 1 of the server's formats", () => {
  const folder = join(import.meta.dirname, '../fixtures/server-v1');
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const certificates = [read('vendor.pem')];
  function stored() {
    const pc = computer({ certificates });
    cpSync(join(folder, 'data'), pc.dataDir, { recursive: true });
    return pc;
  }

  it('opens the withdrawals and the settled receipt', async () => {
    const pc = stored();
    expect((await pc.start().check()).license.id).toBe('downgrade');
    expect(await pc.start().seatRelease()).toBe('freed');
    // Either of the two withdrawn licenses would still be valid.
    expect(await startsOn(pc, 40)).toEqual(['expired']);
  });

  it('opens a refresh call and a signed time', async () => {
    const { deviceKey } = parseRequest(await stored().start().request());
    expect(checkRefreshCall(JSON.parse(read('refresh-call.txt')), deviceKey)).toBe(true);
    expect(readStatement(SIGNED_TIME, read('time.txt'), demo.appName, createTrust({ certificates }))).toEqual({
      Nonce: 'a-nonce-of-the-fixture',
      Time: '2030-01-10T12:00:00.000Z',
    });
  });

  it('is all removed by a reset', async () => {
    const { dataDir, backupDirs } = stored();
    await resetActivation({ product: demo, dataDir, backupDirs });
    expect(readdirSync(dataDir)).toEqual([]);
  });
});
