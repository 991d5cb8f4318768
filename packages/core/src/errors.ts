const BRAND = Symbol.for('keyseal.error');

/** A failure whose message names the cause and the next step. `code` is stable across releases. */
export class KeysealError extends Error {
  override readonly name: string = 'KeysealError';
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

/** Like `instanceof`, but also true across the ESM and CommonJS copies of this package. */
export function isKeysealError(error: unknown, code?: string): error is KeysealError {
  if (!(error instanceof Error) || !Object.hasOwn(error, BRAND)) return false;
  return code === undefined || (error as KeysealError).code === code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Quotes a user's value for a one-line message. */
export function quote(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? String(value));
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
