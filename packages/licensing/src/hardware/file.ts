import { isRecord, KeysealError, quote } from '@keyseal/core';
import { detectEncoding, parseJsonFile } from '@keyseal/core/text';
import { READINGS } from '../machine/types.js';
import type { Hardware } from '../machine/types.js';

/**
 * Reads a hardware file: JSON with any of the six readings, which stay untrimmed. `null` reads as absent.
 * Throws `bad-json` or `bad-hardware-file`.
 *
 * @example
 * computeUid('Studio', parseHardwareFile(readFileSync('customer-pc.json')));
 */
export function parseHardwareFile(content: string | Uint8Array): Hardware {
  const parsed = parseJsonFile(content, 'hardware file');
  // A guessed code page would silently give another UID.
  if (typeof content !== 'string' && detectEncoding(content).encoding === 'windows-1252') {
    throw badFile('has characters in an unknown code page. Save it as UTF-8.');
  }
  if (!isRecord(parsed)) throw badFile(`must hold one object, such as {"boardSerial": "PF0A1B2C"}.`);
  const hardware: Hardware = {};
  for (const [key, value] of Object.entries(parsed)) {
    const reading = READINGS.find((name) => name === key);
    if (!reading) throw badFile(`has the unknown reading ${quote(key)}. Use ${READINGS.join(', ')}.`);
    if (typeof value === 'string') hardware[reading] = value;
    else if (value !== null) throw badFile(`must give ${reading} as text. Put its value in double quotes.`);
  }
  return hardware;
}

function badFile(cause: string): KeysealError {
  return new KeysealError('bad-hardware-file', `The hardware file ${cause}`);
}
