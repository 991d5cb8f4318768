import { KeysealError } from '@keyseal/core';
import { createHash } from 'node:crypto';
import type { Hardware } from './types.js';

/**
 * The machine UID, identical to QLicense's. Throws `hardware-unreadable` when all three readings are empty.
 *
 * @example
 * computeUid('Studio', await probeHardware()); // 'C9X5BM-1VL5M49-9HSQ6V-10YW8LZ'
 */
export function computeUid(appName: string, hardware: Hardware): string {
  const readings = (hardware.processorId ?? '') + (hardware.boardSerial ?? '') + (hardware.volumeSerial ?? '');
  if (readings.trim() === '') {
    throw new KeysealError(
      'hardware-unreadable',
      'Nothing identifies this computer: it has no processor id, board serial or volume serial. Use a volume license.',
    );
  }
  const digest = createHash('md5')
    .update(appName + readings, 'utf8')
    .digest();
  return [0, 4, 8, 12].map((offset) => digest.readUInt32LE(offset).toString(36).toUpperCase()).join('-');
}
