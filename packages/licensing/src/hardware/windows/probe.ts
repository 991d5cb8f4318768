import { decodeText } from '@keyseal/core/text';
import { find } from '../finding.js';
import type { Finding, Findings } from '../finding.js';
import { cscriptRoute, powershellRoute } from './scripts.js';
import { runSystemTool, thisWindows } from './system.js';
import type { WindowsSystem } from './system.js';
import { askWmi } from './wmi.js';
import type { WmiAnswer, WmiQuery, WmiRow } from './wmi.js';
import { wmicRoute } from './wmic.js';

const ROUTES = [wmicRoute, powershellRoute, cscriptRoute];
const GUID_KEY = 'HKLM\\SOFTWARE\\Microsoft\\Cryptography';

const PROCESSOR: WmiQuery = { className: 'Win32_Processor', properties: ['ProcessorId'], neverEmpty: true };
const BOARD: WmiQuery = { className: 'Win32_BaseBoard', properties: ['SerialNumber'] };
const PRODUCT: WmiQuery = { className: 'Win32_ComputerSystemProduct', properties: ['UUID'] };
const PARTITIONS: WmiQuery = { className: 'Win32_LogicalDiskToPartition', properties: ['Antecedent', 'Dependent'] };
const DISKS: WmiQuery = { className: 'Win32_DiskDrive', properties: ['Index', 'SerialNumber'] };

/** The UID's three readings are QLicense's: the first processor, the first board and drive C:, untrimmed. */
export async function probeWindows(standIn?: WindowsSystem): Promise<Findings> {
  const system = standIn ?? (await thisWindows());
  const systemDrive = system.root.slice(0, 2).toUpperCase();
  const volume: WmiQuery = {
    className: 'Win32_LogicalDisk',
    properties: ['VolumeSerialNumber'],
    where: "DeviceID='C:'",
    neverEmpty: systemDrive === 'C:',
  };
  const [answers, machineId] = await Promise.all([
    askWmi(system, ROUTES, [PROCESSOR, BOARD, volume, PRODUCT, PARTITIONS, DISKS]),
    find(`${GUID_KEY}\\MachineGuid`, () => machineGuid(system)),
  ]);

  const rows = (query: WmiQuery): WmiRow[] => rowsOf(answers.get(query));
  const reading = (query: WmiQuery, read = (): string | undefined => rows(query)[0]?.[0]): Promise<Finding> => {
    const route = answers.get(query)?.found?.route;
    return find(`${query.className}.${query.properties.at(-1)}${route ? ` by ${route}` : ''}`, read);
  };
  return {
    processorId: await reading(PROCESSOR),
    boardSerial: await reading(BOARD),
    volumeSerial: await reading(volume),
    systemUuid: await reading(PRODUCT),
    diskSerial: await reading(DISKS, () => serialOfDrive(systemDrive, rows(PARTITIONS), rows(DISKS))),
    machineId,
  };
}

export async function probeInBackground(): Promise<Findings> {
  const { root, run } = await thisWindows();
  return probeWindows({ root, run: (call) => run({ ...call, background: true }) });
}

function rowsOf(answer: WmiAnswer | undefined): WmiRow[] {
  if (!answer?.found) throw new Error(answer?.failures.join('; '));
  return answer.found.rows;
}

// Each route spells a reference its own way, but all hold its key: "Disk #1, Partition #2" and "C:".
function serialOfDrive(drive: string, partitions: WmiRow[], disks: WmiRow[]): string | undefined {
  const indexes = partitions
    .filter(([, volume]) => volume?.includes(drive))
    .map(([partition]) => /#(\d+),/.exec(partition ?? '')?.[1]);
  const holders = disks.filter(([index]) => index !== undefined && indexes.includes(index));
  if (holders.length === 0) throw new Error(`WMI does not say which disk holds ${drive}`);
  // A mirror has two disks, which are numbered in no fixed order.
  return holders.map(([, serial]) => serial).sort()[0];
}

async function machineGuid(system: WindowsSystem): Promise<string> {
  // Without /reg:64 a 32-bit app is shown another key.
  const output = await runSystemTool(system, 'reg', ['query', GUID_KEY, '/v', 'MachineGuid', '/reg:64']);
  const guid = /^\s*MachineGuid\s+REG_SZ\s+(\S+)\r?\n/im.exec(decodeText(output))?.[1];
  if (guid === undefined) throw new Error('reg.exe gave no MachineGuid');
  return guid;
}
