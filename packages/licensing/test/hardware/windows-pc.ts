import { win32 } from 'node:path';
import { prints } from './stand-ins.js';

const reference = (className, id) => ({ className, id });
const holds = (disk, drive) => ({
  Antecedent: reference('Win32_DiskPartition', `Disk #${disk}, Partition #0`),
  Dependent: reference('Win32_LogicalDisk', drive),
});

/** A PC with two processors, and a USB stick listed before the system disk. */
export const WMI = {
  Win32_Processor: [{ ProcessorId: 'BFEBFBFF00050654' }, { ProcessorId: '0000000000050654' }],
  Win32_BaseBoard: [{ SerialNumber: '  /4R&D<7>/CN70 ' }],
  Win32_LogicalDisk: [{ VolumeSerialNumber: '00471100' }],
  Win32_ComputerSystemProduct: [{ UUID: '7E3A1C52-0B9D-4E61-A8F4-3C5D2E9B7A10' }],
  Win32_LogicalDiskToPartition: [holds(0, 'E:'), holds(1, 'C:')],
  Win32_DiskDrive: [
    { Index: 0, SerialNumber: '0-STICK' },
    { Index: 1, SerialNumber: '     WD-WX11D' },
  ],
};
export const GUID = '2d7b6e19-54c3-4a8f-9e02-b1f7c3a85d64';

export function wmicXml(rows) {
  const property = ([name, value]) => {
    if (value?.className) {
      const key = `<KEYBINDING NAME="DeviceID"><KEYVALUE>${value.id}</KEYVALUE></KEYBINDING>`;
      const target = `<INSTANCENAME CLASSNAME="${value.className}">${key}</INSTANCENAME>`;
      return `<PROPERTY.REFERENCE NAME="${name}"><VALUE.REFERENCE>${target}</VALUE.REFERENCE></PROPERTY.REFERENCE>`;
    }
    const text = value === null ? '' : `<VALUE>${`${value}`.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</VALUE>`;
    return `<PROPERTY NAME="${name}" TYPE="${typeof value === 'number' ? 'uint32' : 'string'}">${text}</PROPERTY>`;
  };
  const instances = rows.map((row) => `<INSTANCE>${Object.entries(row).map(property).join('')}</INSTANCE>`);
  return `<COMMAND SEQUENCENUM="1"><REQUEST/><RESULTS NODE="PC"><CIM>${instances.join('\r\n')}</CIM></RESULTS></COMMAND>\r\n`;
}

export function scriptOutput(wmi) {
  const units = (value) => {
    if (value === null) return 'null';
    const text = value.className ? `${value.className} (DeviceID = "${value.id}")` : `${value}`;
    return `s${text
      .split('')
      .map((unit) => unit.charCodeAt(0))
      .join('.')}`;
  };
  const lines = Object.entries(wmi).flatMap(([name, rows]) => [
    ...rows.map((row) => `keyseal,${name},row,${Object.values(row).map(units)};\r\n`),
    `keyseal,${name},end,${rows.length};\r\n`,
  ]);
  return lines.join('');
}

export const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
export const wmicOf = (wmi, encode = utf16) => {
  return (call) => prints(encode(wmicXml(wmi[call.args[call.args.indexOf('path') + 1]])))(call);
};

/** A Windows whose tools answer from `wmi`, except those that `programs` replaces. */
export function windowsWith(programs = {}, wmi = WMI) {
  const all = {
    wmic: wmicOf(wmi),
    powershell: prints(scriptOutput(wmi)),
    cscript: prints(scriptOutput(wmi)),
    reg: prints(
      `\r\nHKEY_LOCAL_MACHINE\\SOFTWARE\\Microsoft\\Cryptography\r\n    MachineGuid    REG_SZ    ${GUID}\r\n`,
    ),
    ...programs,
  };
  const calls = [];
  const run = (call) => {
    calls.push(call);
    return all[win32.basename(call.path, '.exe')](call);
  };
  return { root: 'C:\\Windows', run, calls };
}
