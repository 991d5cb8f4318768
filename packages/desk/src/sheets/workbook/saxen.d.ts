declare module 'saxen' {
  type Decode = (text: string) => string;

  export class Parser {
    on(event: 'openTag', take: (name: string, attributes: () => Record<string, string>, decode: Decode) => void): this;
    on(event: 'closeTag' | 'cdata', take: (value: string) => void): this;
    on(event: 'text', take: (text: string, decode: Decode) => void): this;
    parse(xml: string): void;
  }
}
