/** Encrypts small secrets with a key that the operating system keeps for this user. */
export interface Protector {
  /** Stored beside the data to pick the protector that opens it: `dpapi`, `safe-storage` or `owner-only`. */
  readonly name: string;
  /** A protector that this one stands in for. It is no longer trusted with new secrets, but may open what it stored. */
  readonly replaces?: Protector;
  protect(plain: Uint8Array): Promise<Uint8Array>;
  unprotect(stored: Uint8Array): Promise<Uint8Array>;
}
