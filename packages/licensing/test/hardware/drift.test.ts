import { computeUid, parseHardwareFile } from '@keyseal/licensing';
import { parseRequest } from '@keyseal/licensing/issuing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { diagnosisOf, hardwareFrom } from '../../src/hardware/probe.js';
import { computer } from '../activation-support.js';
import { demo, issue, machine, otherMachine, reasonOf, verify } from '../support.js';

const { systemUuid, diskSerial, machineId, volumeSerial } = otherMachine;
const cheap = { ...machine, boardSerial: 'Default string', systemUuid: '03000200-0400-0500-0006-000700080009' };
const virtual = { ...machine, boardSerial: 'None', diskSerial: undefined };
const licenseFor = async (hardware) => issue({ request: await computer({ hardware }).start().request() });

describe('a license from a request', () => {
  it.each([
    ['a new MachineGuid on a board without serials', cheap, { machineId }, 'ok'],
    ['a new MachineGuid and a new UUID', machine, { machineId, systemUuid }, 'ok'],
    ['a new MachineGuid with no disk serial', virtual, { machineId }, 'ok'],
    ['a new UUID on the same board, with no disk serial', { ...machine, diskSerial: undefined }, { systemUuid }, 'ok'],
    ['a clone on another disk', cheap, { diskSerial }, 'part-changed'],
    ['a clone on a disk without a serial', cheap, { diskSerial: 'QM00001' }, 'part-changed'],
    ['a cloned virtual machine', virtual, { systemUuid }, 'part-changed'],
    ['a reinstall on a board without serials', cheap, { volumeSerial, machineId }, 'part-changed'],
    ['another computer', machine, otherMachine, 'wrong-machine'],
    ['a disk that cannot be read', cheap, { diskSerial: undefined, failed: ['diskSerial'] }, 'hardware-unreadable'],
  ])('%s', async (_, before, change, messageId) => {
    expect(await verify(await licenseFor(before), { hardware: { ...before, ...change } })).toMatchObject({ messageId });
  });

  it('asks for a new request, and not for the UID that the vendor already has', async () => {
    const result = await verify(await licenseFor(cheap), { hardware: { ...cheap, diskSerial } });
    expect(result).toMatchObject({ valid: false, status: 'invalid', reason: 'wrong-machine' });
    expect(result.message).toMatch(/part of this computer seems to have changed.*new activation request/);
    expect(result.message).not.toContain('UID');
  });
});

describe('placeholders that the first release took for serials', () => {
  const fixture = (name) => readFileSync(join(import.meta.dirname, '../fixtures/placeholders-as-serials', name));
  const hardware = parseHardwareFile(fixture('hardware.json'));
  const request = fixture('request.txt').toString();

  it('still match in a license from its request', async () => {
    const text = await issue({ request });
    expect(await reasonOf(text, { hardware })).toBe('ok');
    expect(await reasonOf(text, { hardware: { ...hardware, volumeSerial, machineId } })).toBe('ok');
  });

  it('are left out of a new request, which has the same UID', async () => {
    const { uid, fingerprint } = parseRequest(await computer({ hardware }).start().request());
    expect(uid).toBe(parseRequest(request).uid);
    expect(Object.keys(fingerprint)).toEqual(['volumeSerial', 'machineId']);
  });

  it('still give a UID to a computer that has nothing else', () => {
    const bare = { processorId: hardware.processorId, boardSerial: hardware.boardSerial };
    const probed = hardwareFrom(diagnosisOf((reading) => ({ source: 'test', value: bare[reading] })));
    expect(computeUid(demo.appName, probed)).toBe(computeUid(demo.appName, bare));
  });
});
