export type Attributes = Record<string, string | undefined>;

export interface Visitor {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

// The parser would cut a reference beyond U+FFFF to 16 bits.
const WIDE_REFERENCE = /&#(x0*[1-9a-f][\da-f]{4}|0*[1-9]\d{4,5});/gi;

/** Walks XML without building a tree. Names come without their prefix. Throws if the XML is cut off. */
export async function scanXml(part: Buffer, visitor: Visitor): Promise<void> {
  // Loaded this way because it is an ES module only.
  const { Parser } = await import('saxen');
  const xml = part.toString().replace(WIDE_REFERENCE, (_, code: string) => String.fromCodePoint(Number(`0${code}`)));
  new Parser()
    .on('openTag', (name, attributes, decode) =>
      visitor.open(localName(name), () => {
        const decoded: Attributes = {};
        for (const [key, value] of Object.entries(attributes())) decoded[localName(key)] ??= decode(value);
        return decoded;
      }),
    )
    .on('closeTag', (name) => visitor.close?.(localName(name)))
    .on('text', (text, decode) => visitor.text?.(decode(text)))
    .on('cdata', (text) => visitor.text?.(text))
    .parse(xml.trim());
}

/** The attributes of each element of this name. */
export async function elementsNamed(part: Buffer | undefined, wanted: string): Promise<Attributes[]> {
  const found: Attributes[] = [];
  if (part) await scanXml(part, { open: (name, attributes) => void (name === wanted && found.push(attributes())) });
  return found;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
