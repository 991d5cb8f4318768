import { KeysealError } from '@keyseal/core';
import { decodeText } from '@keyseal/core/text';
import { unzipSync } from 'fflate';
import { posix } from 'node:path';

const MAX_UNPACKED_BYTES = 200 * 1024 * 1024;
const MAX_CELLS = 30_000_000;

/** The XML parts of a zip file. As in Office, neither the case of a name nor the kind of its slashes matters. */
export class Archive {
  private readonly names = new Set<string>();
  private readonly parts = new Map<string, Uint8Array>();

  constructor(content: Uint8Array) {
    let unpacked = 0;
    const files = unzipSync(content, {
      filter: ({ name, size, originalSize }) => {
        this.names.add(partKey(name));
        if (!/\.(xml|rels)$/i.test(name)) return false;
        if ((unpacked += Math.max(size, originalSize)) <= MAX_UNPACKED_BYTES) return true;
        throw new KeysealError('too-large', 'The workbook unpacks to more than 200 MB. Save the orders as CSV.');
      },
    });
    for (const [name, bytes] of Object.entries(files)) this.parts.set(partKey(name), bytes);
  }

  has(name: string): boolean {
    return this.names.has(partKey(name));
  }

  /** The part in UTF-8. Each is handed out once, so that many references to one cannot multiply the work. */
  take(name: string): Buffer | undefined {
    const bytes = this.parts.get(partKey(name));
    this.parts.delete(partKey(name));
    if (!bytes) return undefined;
    const isUtf16 = bytes[0] === 0xff || bytes[0] === 0xfe;
    return isUtf16 ? Buffer.from(decodeText(bytes)) : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }
}

function partKey(name: string): string {
  return posix.join('/', name.replaceAll('\\', '/').replaceAll('%20', ' ')).toLowerCase();
}

/** A few bytes can place a value in the far corner of a worksheet, or repeat it a million times. */
export function checkCellCount(count: number): void {
  if (count <= MAX_CELLS) return;
  throw new KeysealError('too-large', 'The workbook spans more than 30 million cells. Save the orders as CSV.');
}
