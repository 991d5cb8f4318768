import { createHmac } from 'node:crypto';

/**
 * JSON with a MAC, which stops a text editor and a damaged file, not someone who reads the app's code.
 * The key holds nothing of the hardware or the certificate, so that a new disk or key loses no history.
 */
export class SealedJson<Value> {
  private readonly key: string;

  constructor(
    private readonly kind: 'history' | 'deactivation' | 'receipt',
    version: number,
    appName: string,
  ) {
    this.key = `keyseal-${kind}-${version}\0${appName}`;
  }

  encode(value: Value): string {
    return JSON.stringify({ [this.kind]: value, mac: this.mac(value) });
  }

  /** Undefined for a file that was damaged or edited, or is another product's. */
  decode(content: Buffer): Value | undefined {
    try {
      const { [this.kind]: value, mac } = JSON.parse(content.toString()) as Record<string, unknown>;
      return mac === this.mac(value) ? (value as Value) : undefined;
    } catch {
      return undefined;
    }
  }

  private mac(value: unknown): string {
    return createHmac('sha256', this.key).update(JSON.stringify(value)).digest('base64');
  }
}
