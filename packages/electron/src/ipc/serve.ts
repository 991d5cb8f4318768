import { isKeysealError, KeysealError } from '@keyseal/licensing/model';
import { BrowserWindow, ipcMain, webContents } from 'electron';
import type { GenericSchema } from 'valibot';
import { isAppPage, isTrustedFrame } from './sender.js';
import type { BridgeError, Reply } from './types.js';

export interface ChannelContext {
  /** The window that called, as a parent for native dialogs. */
  window: BrowserWindow | undefined;
}

export interface Channel<Input = unknown, Output = unknown> {
  schema: GenericSchema<unknown, Input>;
  handle(input: Input, context: ChannelContext): Output;
}

export type ChannelTable = Readonly<Record<string, Channel>>;

export interface ServeOptions {
  /** Which pages may call, and get events. Default: `isAppPage`. */
  trustPage?: (url: URL) => boolean;
}

/** One row of a channel table: the valibot schema of the input, and what to do with it. */
export function channel<Input, Output>(
  schema: GenericSchema<unknown, Input>,
  handle: (input: Input, context: ChannelContext) => Output,
): Channel<Input, Output> {
  return { schema, handle };
}

/**
 * Answers a renderer's calls, once the sender and the input are checked. A function for `table` runs at the first call.
 *
 * @example
 * const channels = { greet: channel(v.string(), (name) => `Hello, ${name}`), quit: channel(v.undefined(), () => app.quit()) };
 * serveChannels('studio', channels);
 * export type StudioApi = ApiOf<typeof channels>;
 */
export function serveChannels(
  namespace: string,
  table: ChannelTable | (() => Promise<ChannelTable>),
  { trustPage = isAppPage }: ServeOptions = {},
): void {
  let loaded: ChannelTable | Promise<ChannelTable> | undefined;
  ipcMain.handle(namespace, async ({ sender, senderFrame }, name: unknown, input: unknown): Promise<Reply> => {
    try {
      if (!isTrustedFrame(sender, senderFrame, trustPage)) {
        throw new KeysealError('untrusted-sender', 'This page may not make this call. Allow it with trustPage.');
      }
      loaded ??= typeof table === 'function' ? table() : table;
      const row = rowNamed(await loaded, name);
      const window = BrowserWindow.fromWebContents(sender) ?? undefined;
      return { value: await row.handle(await validated(row, input), { window }) };
    } catch (error) {
      return { error: bridgeError(error) };
    }
  });
}

/** Sends an event to every page that may call. The preload subscribes with `subscribeTo`. */
export function sendToWindows(
  namespace: string,
  event: string,
  payload: unknown,
  { trustPage = isAppPage }: ServeOptions = {},
): void {
  for (const contents of webContents.getAllWebContents()) {
    if (contents.isDestroyed() || contents.isCrashed()) continue;
    if (isTrustedFrame(contents, contents.mainFrame, trustPage)) contents.send(`${namespace}:${event}`, payload);
  }
}

function rowNamed(table: ChannelTable, name: unknown): Channel {
  const row = typeof name === 'string' && Object.hasOwn(table, name) ? table[name] : undefined;
  if (row) return row;
  throw new KeysealError('bad-call', 'The main process has no such call. Rebuild the preload and the main process.');
}

async function validated({ schema }: Channel, input: unknown): Promise<unknown> {
  const outcome = await schema['~standard'].validate(input);
  if (!outcome.issues) return outcome.value;
  // Valibot's own message quotes the value, which may be a password.
  const path = outcome.issues[0]?.path?.map((step) => String(typeof step === 'object' ? step.key : step)).join('.');
  throw new KeysealError('bad-call', `The ${path ? `value of ${path}` : 'input'} has the wrong type or size.`);
}

function bridgeError(error: unknown): BridgeError {
  if (isKeysealError(error)) return { code: error.code, message: error.message };
  console.error(error);
  return { code: 'unexpected', message: 'Something went wrong. Try again, or restart the app.' };
}
