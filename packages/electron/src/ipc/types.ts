import type { BridgeError } from '@keyseal/licensing/bridge';

export type { BridgeError, Subscribe } from '@keyseal/licensing/bridge';

export type Reply = { value: unknown } | { error: BridgeError };

/** The methods that a renderer sees for a table of channels. */
export type ApiOf<Table> = {
  [Name in keyof Table]: Table[Name] extends { handle(input: infer Input, context: never): infer Output }
    ? (...input: undefined extends Input ? [input?: Input] : [input: Input]) => Promise<Awaited<Output>>
    : never;
};
