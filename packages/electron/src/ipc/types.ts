/** What a call from a renderer rejects with. It is a plain object, because the context bridge strips an Error's `code`. */
export interface BridgeError {
  code: string;
  message: string;
}

export type Reply = { value: unknown } | { error: BridgeError };

/** Listens to an event from the main process. Returns a function that stops it. */
export type Subscribe<Payload> = (listener: (payload: Payload) => void) => () => void;

/** The methods that a renderer sees for a table of channels. */
export type ApiOf<Table> = {
  [Name in keyof Table]: Table[Name] extends { handle(input: infer Input, context: never): infer Output }
    ? (...input: undefined extends Input ? [input?: Input] : [input: Input]) => Promise<Awaited<Output>>
    : never;
};
