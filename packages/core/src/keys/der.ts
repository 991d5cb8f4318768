/** One ASN.1 element. */
export interface Der {
  tag: number;
  content: Buffer;
  /** The element with its header. */
  bytes: Buffer;
}

export const TAG = {
  boolean: 0x01,
  integer: 0x02,
  bits: 0x03,
  octets: 0x04,
  null: 0x05,
  oid: 0x06,
  utf8: 0x0c,
  utcTime: 0x17,
  generalizedTime: 0x18,
  bmp: 0x1e,
  sequence: 0x30,
  set: 0x31,
  context: 0xa0,
} as const;

const CONSTRUCTED = 0x20;
const INDEFINITE = 0x80;
const MAX_DEPTH = 32;

/** Reads the element at the start of `bytes`. It takes BER too, which Java and Firefox write into PFX files. */
export function readDer(bytes: Buffer, depth = 0): Der {
  const tag = bytes.readUInt8(0);
  const size = bytes.readUInt8(1);
  if (size === INDEFINITE) {
    if (depth > MAX_DEPTH) throw new RangeError('ASN.1 is nested too deeply');
    let end = 2;
    while (bytes.readUInt16BE(end) !== 0) end += readDer(bytes.subarray(end), depth + 1).bytes.length;
    return { tag, content: bytes.subarray(2, end), bytes: bytes.subarray(0, end + 2) };
  }
  const start = size < INDEFINITE ? 2 : 2 + size - INDEFINITE;
  const end = start + (size < INDEFINITE ? size : bytes.readUIntBE(2, start - 2));
  if (end > bytes.length) throw new RangeError('ASN.1 is cut off');
  return { tag, content: bytes.subarray(start, end), bytes: bytes.subarray(0, end) };
}

export function children({ tag, content }: Der): Der[] {
  if (!(tag & CONSTRUCTED)) throw new RangeError('ASN.1 element has no children');
  const found: Der[] = [];
  for (let offset = 0; offset < content.length;) {
    const element = readDer(content.subarray(offset));
    found.push(element);
    offset += element.bytes.length;
  }
  return found;
}

/** Follows a path of child positions. */
export function child(parent: Der, ...path: number[]): Der {
  return path.reduce((element, index) => {
    const next = children(element)[index];
    if (!next) throw new RangeError('ASN.1 element is missing');
    return next;
  }, parent);
}

/** The bytes of an octet string, which BER may split into pieces. */
export function octetsOf(element: Der): Buffer {
  return element.tag & CONSTRUCTED ? Buffer.concat(children(element).map(({ content }) => content)) : element.content;
}

export function integerOf({ tag, content }: Der): number {
  if (tag !== TAG.integer) throw new RangeError('ASN.1 element is not an integer');
  return content.reduce((value, byte) => value * 256 + byte, 0);
}

export function oidOf({ tag, content }: Der): string {
  if (tag !== TAG.oid || content.length > 32) throw new RangeError('ASN.1 element is not an object identifier');
  const arcs: number[] = [];
  let arc = 0;
  for (const byte of content) {
    arc = arc * 128 + (byte & 0x7f);
    if (byte & 0x80) continue;
    arcs.push(...(arcs.length > 0 ? [arc] : arc < 80 ? [Math.floor(arc / 40), arc % 40] : [2, arc - 80]));
    arc = 0;
  }
  return arcs.join('.');
}
