// These rules decide whether a computer has a UID, and on Linux which one, so they never change. New ones go to placeholders.ts.
// Every pattern below is matched against the value in lower case, with only its letters and digits left.

const WORDS = new Set([
  ...['na', 'none', 'null', 'nil', 'empty', 'unknown', 'unknow', 'undefined', 'unspecified', 'uninitialized'],
  ...['invalid', 'default', 'standard', 'reserved', 'oem', 'tbd', 'sn', 'ssn', 'inva', 'eval', 'sample'],
  // Names that every copy of an emulated disk or board reports.
  ...['winehdisk', 'virtualbox', 'vmware', 'qemu', 'qemuharddisk', 'persistentdisk0'],
]);

const PHRASES = [
  /^(tobefilled|fill(ed)?by)/,
  /^defaultstring/,
  /^not(applicable|available|specified|present|settable|set|defined|provided|supported)$/,
  // The field's own name, as in "Base Board Serial Number" or "Type2 - Board Serial Number".
  /^(type\d)?(no|oem|default|system|sys|chassis|product|module|mb|(base|main|mother)?board)*(serial(number|num|no)?|sernum|uuid)\d{0,2}$/,
  /^(unknown|invalid)(serial(number|num|no)?|uuid)$/,
  /^(serial(number|num|no)?|uuid)(unknown|not[a-z]+)$/,
  /^oem(define\d*|string)$/,
  // One repeated character: all-zero, all-F, all-X, or erased flash read as text.
  /^(0x)?(.)\2*$/u,
  /^0+1$/,
  /^(mb|bsn|sys|sn|ssn|bss|system)?0?1234(5|56|567|5678|56789|567890\d*|56789abc(def?)?0?)?$/,
  // QEMU numbers its disks alike in every virtual machine.
  /^(qm0000\d|drive(scsi|virtio|sata|ide)\d+)$/,
];

const DEFAULT_UUIDS = [
  '03000200-0400-0500-0006-000700080009',
  '12345678-1234-5678-90ab-cddeefaabbcc',
  '00010203-0405-0607-0809-0a0b0c0d0e0f',
  '01020304-0506-0708-090a-0b0c0d0e0f10',
  '00112233-4455-6677-8899-aabbccddeeff',
  '11111111-2222-3333-4444-555555555555',
  '07090201-0103-0301-0807-060504030201',
  '890e2d14-cacd-45d1-ae66-bc80e8bfeb0f',
  '8e275844-178f-44a8-aceb-a7d7e5178c63',
  'dc698397-fa54-4cf2-82c8-b1b5307a6a7f',
  // Dell boards derive the UUID from the service tag; these come from a tag of spaces or of zero bytes.
  '4c4c4544-0000-2010-8020-80c04f202020',
  '4c4c4544-0000-0010-8000-80c04f000000',
].map(lettersAndDigits);

const KNOWN_UUIDS = new Set([...DEFAULT_UUIDS, ...DEFAULT_UUIDS.map(otherByteOrder)]);

/** Whether a reading is blank or one of the commonest factory defaults. */
export function isFiller(value: string): boolean {
  const text = lettersAndDigits(value);
  if (text === '' || WORDS.has(text) || KNOWN_UUIDS.has(text)) return true;
  return PHRASES.some((phrase) => phrase.test(text)) || isFillerUuid(text);
}

export function lettersAndDigits(value: string): string {
  return value
    .slice(0, 256)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

// Such as FEFEFEFE-FEFE-FEFE-FEFE-FEFEFEFEFEFE, or one that was never written past its first field.
function isFillerUuid(text: string): boolean {
  return /^[0-9a-f]{32}$/.test(text) && (new Set(text.match(/../g)).size <= 2 || text.endsWith('f'.repeat(24)));
}

// SMBIOS stores a UUID's first three fields little-endian, and not every tool turns them round.
export function otherByteOrder(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  bytes.subarray(0, 4).swap32();
  bytes.subarray(4, 8).swap16();
  return bytes.toString('hex');
}
