import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { isPlaceholder } from '../../src/hardware/placeholders.js';

test.each([
  ...['', '   ', '\0\0', '.', '---', '???', 'ÿÿÿÿÿÿ', 'XXXXXXXX', '0', '00000000', '0000_0000_0000_0001.', 'FFFFFFFF'],
  ...['Serial Number Not Set', 'Unknown Serial'],
  ...['To be filled by O.E.M.', ' TO BE FILLED BY OEM ', 'Default string', 'Default_String', 'Fill By OEM', 'O.E.M.'],
  ...['None', 'N/A', 'Not Applicable', 'Not Specified', 'Not Settable', 'Unknown', 'INVALID', 'empty', '(null)'],
  ...['Base Board Serial Number', 'System Serial Number', 'Type2 - Board Serial Number', 'SerialNumber', 'OEM_Serial'],
  ...['123456789', '0123456789', '1234567890', 'MB-1234567890', 'BSN12345678901234567', '0123456789ABCDEF'],
  ...['QM00001', 'drive-scsi0', 'WINEHDISK', 'uninitialized'],
  ...['00000000-0000-0000-0000-000000000000', '{FFFFFFFF-FFFF-FFFF-FFFF-FFFFFFFFFFFF}'],
  ...['03000200-0400-0500-0006-000700080009', '00020003-0004-0005-0006-000700080009'],
  ...['12345678-1234-5678-90AB-CDDEEFAABBCC', '78563412-3412-7856-90ab-cddeefaabbcc'],
  ...['4C4C4544-0000-2010-8020-80C04F202020', '44454c4c000010208020 80c04f202020'],
  ...['FEFEFEFE-FEFE-FEFE-FEFE-FEFEFEFEFEFE', '1A2B3C4D-FFFF-FFFF-FFFF-FFFFFFFFFFFF'],
  ...['Unspecified Base Board Serial Number', 'Unspecified System Serial Number', 'SystemSerialNumb', 'None1'],
  ...['TBD by ODM', 'To Be Defined By O.E.M', 'Not Supported by CPU', 'NotSupport', '(null string)', '<cut out>'],
  ...['Serial Number xxxxxx', 'Type2 - Board Version', 'No Asset Tag', 'NB-0123456789', 'SYS-9876543210', 'ABCDEFGHIJ'],
  ...['VMware NVME_0000', 'VMWare NVME_0000_00000001.', 'VB1234-56789', '01000000000000000001', 'nvme_card-pd'],
  ...['QM00013', 'drive-virtio-disk0', 'QEMU HARDDISK_QM00001', 'Virtual disk', 'persistent-disk-1', '123490EN400015'],
  ...['6AB5B300-538D-1014-9FB5-B0684D007B53', '00b3b56a-8d53-1410-9fb5-b0684d007b53'],
  ...['10000000-0000-8000-0040-000000000000', '02000100-0300-0400-0005-000600070008'],
])('%j is a placeholder', (value) => {
  expect(isPlaceholder(value)).toBe(true);
});

test.each([
  ...[
    'PF3K9Z1Q',
    '  /9QT4H22/CN7016 ',
    '0000002F',
    '00C0FFEE',
    'WD-WCC4E1234567',
    'NA8F3K2P',
    'OEM4471923',
    '主板7781',
  ],
  ...['4C4C4544-0051-3410-8051-B5C04F375931', '00000000-0000-0000-0000-AC1F6B1A2B3C', '0025_38B5_71B0_4F2A.'],
  ...['MB99887766', 'NB8471120', 'SN20481177', 'VB5c1e7a52-0b9d1c44', 'SSD2211004817', 'BE041977'],
])('%j identifies a computer', (value) => {
  expect(isPlaceholder(value)).toBe(false);
});

test('random serials and UUIDs are not placeholders', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(8, 16, 32), (seed, length) => {
      return !isPlaceholder(createHash('sha256').update(`${seed}`).digest('hex').slice(0, length));
    }),
  );
});
