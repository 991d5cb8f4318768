import { KeysealError } from '@keyseal/core';

/** A license may be sound and still not fit the product's description. The message is for the vendor. */
export class Misfit extends KeysealError {
  constructor(
    readonly field: string,
    cause: string,
    nextStep: string,
  ) {
    super('newer-format', `The license's ${field} ${cause}. ${nextStep}`);
  }
}
