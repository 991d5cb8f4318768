// Defaults that are named by the lists of OCS Inventory, GLPI, the Firmware Test Suite and osquery, and those of virtual disks.
// Every pattern is matched against the value in lower case, with only its letters and digits left.
import { isFiller, lettersAndDigits, otherByteOrder } from './fillers.js';

const WORDS = [
  'serial|sernum|number|numb|num|uuid|guid|id|asset|tag|version|name|model|string|value|info|type[1-3]',
  'base|main|mother|board|system|sys|chassis|product|module|manufacturer|vendor|bios|cpu|sku',
  'oem|odm|mb|nb|sn|ssn|bsn|bss|pbsn|msn|mlb|pcb',
  'no|not|none|null|na|empty|blank|invalid|unknown?|unspecified|undefined|unassigned|unavailable|unset|default|dummy',
  'specified|specify|defined?|available|applicable|supported|support|present|provided|programmed|set|settable',
  'to|be|by|filled|fill|tbd|cutout|other|generic|test|fake|reserved',
  'qemu|vmware|vbox|virtualbox|virtual|virtio|xen|msft|hard|disk|drive|device|nvme|scsi|sata|ide|ssd|local|persistent',
].join('|');
const COUNTING = '0*1234(5|56|567|5678|56789(0\\d*|a[a-z]*\\d*)?)?|9876543210?';

const PATTERNS = [
  // Words about the field in place of its value, as in "Unspecified Base Board Serial Number" or "NB-1234567890".
  new RegExp(`^(${WORDS}){1,8}(\\d{0,2}|0+\\d?|x+|${COUNTING})$`),
  new RegExp(`^(${COUNTING})$`),
  // A UUID that was never written past its fourth field.
  /^[0-9a-f]{20}0{12}$/,
  /^abcdef(g(h[a-z]*)?)?(0?123\d*)?$/,
  // The disks of VMware, VirtualBox, QEMU, Proxmox and Google Cloud, which every virtual machine numbers alike.
  /^vmwarenvme\d+$/,
  /^(0[01]0{17}1|10{18}1)$/,
  /^vb123456789$/,
  /^(qm000\d\d|qemu(hard|nvme)[a-z]*(qm\d+|drive[a-z]+\d+)|drive(scsi|virtio|sata|ide|nvme)(disk)?\d+)$/,
  /^nvmecard(pd)?\d*$/,
];

const SHARED_SERIALS = new Set([
  'iatpass',
  'tulipcomputers',
  'sn123456fvgv3i0b8o5n6n7k',
  '123490en400015',
  'allseries',
  'deadbeef',
]);

const SHARED_UUIDS = new Set(
  [
    '6ab5b300-538d-1014-9fb5-b0684d007b53',
    '02000100-0300-0400-0005-000600070008',
    '01234567-8910-1112-1314-151617181920',
    '01234567-89ab-cdef-0123-456789abcdef',
    '12345678-1234-1234-1234-123456789abc',
    '12345678-1234-1234-1234-123456789012',
    '12345678-1234-1234-1234-1234567890ab',
  ]
    .map(lettersAndDigits)
    .flatMap((uuid) => [uuid, otherByteOrder(uuid)]),
);

/** Whether a reading is blank or a factory default that many computers share, and so identifies none. */
export function isPlaceholder(value: string): boolean {
  const text = lettersAndDigits(value);
  if (isFiller(value) || SHARED_SERIALS.has(text) || SHARED_UUIDS.has(text)) return true;
  return PATTERNS.some((pattern) => pattern.test(text));
}
