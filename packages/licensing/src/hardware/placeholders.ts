// Every pattern below is matched against the value in lower case, with only its letters and digits left.

const WORDS = new Set([
  ...['na', 'none', 'null', 'nil', 'empty', 'unknown', 'unknow', 'undefined', 'unspecified', 'uninitialized'],
  ...['invalid', 'default', 'standard', 'reserved', 'oem', 'tbd', 'sn', 'ssn', 'inva', 'eval', 'sample'],
  // Names that every copy of an emulated disk or board reports.
  ...['winehdisk', 'virtualbox', 'vmware', 'qemu', 'qemuharddisk', 'persistentdisk0'],
]);

const PHRASES = [
  /^(tobe|tobefilled|filled|fill)(in)?by/,
  /^tobefilled/,
  /^defaultstring/,
  /^not(applicable|available|specified|present|settable|set|defined|provided|supported)$/,
  // The field's own name, as in "Base Board Serial Number" or "Type2 - Board Serial Number".
  /^(type\d)?(no|oem|default|system|sys|chassis|product|module|mb|(base|main|mother)?board)*(serial(number|num|no)?|sernum|uuid)\d{0,2}$/,
  /^oem(define\d*|string)$/,
  // One repeated character: all-zero, all-F, all-X, or erased flash read as text.
  /^(0x)?(.)\2*$/u,
  /^0+1$/,
  /^(mb|bsn|sys|sn|ssn|bss|system)?0?1234(5|56|567|5678|56789|567890\d*|56789abc(def?)?0?)?$/,
  /^(qm0000\d|drive(scsi|virtio|sata|ide)[\d]+)$/,
];

const DEFAULT_UUIDS = [
  '03000200-0400-0500-0006-000700080009',
  '12345678-1234-5678-90ab-cddeefaabbcc',
  '00010203-0405-0607-0809-0a0b0c0d0e0f',
  '01020304-0506-0708-090a-0b0c0d0e0f10',
  '00112233-4455-6677-8899-aabbccddeeff',
  '11111111-2222-3333-4444-555555555555',
  // Dell boards derive the UUID from the service tag; these come from a blank one.
  '4c4c4544-0000-2010-8020-80c04f202020',
  '44454c4c-0000-1020-8020-80c04f202020',
].map(lettersAndDigits);

const KNOWN_UUIDS = new Set([...DEFAULT_UUIDS, ...DEFAULT_UUIDS.map(otherByteOrder)]);

/** Whether a reading is blank or a factory default that many computers share, and so identifies none. */
export function isPlaceholder(value: string): boolean {
  const text = lettersAndDigits(value);
  if (text === '' || WORDS.has(text) || KNOWN_UUIDS.has(text)) return true;
  return PHRASES.some((phrase) => phrase.test(text)) || isFillerUuid(text);
}

function lettersAndDigits(value: string): string {
  return value
    .slice(0, 256)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

// Such as FEFEFEFE-FEFE-… or 00000000-0000-0000-FFFF-FFFFFFFFFFFF.
function isFillerUuid(text: string): boolean {
  return /^[0-9a-f]{32}$/.test(text) && new Set(text.match(/../g)).size <= 2;
}

// SMBIOS stores a UUID's first three fields little-endian, and not every tool turns them round.
function otherByteOrder(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  bytes.subarray(0, 4).swap32();
  bytes.subarray(4, 8).swap16();
  return bytes.toString('hex');
}
