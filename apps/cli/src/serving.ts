// A bundle of its own, so that no other command reads the HTTP libraries at its start.
import { KeysealError } from '@keyseal/core';
import { decodeText } from '@keyseal/core/text';
import { openDesk } from '@keyseal/desk';
import type { PasswordNeed } from '@keyseal/desk';
import { startServer } from '@keyseal/server';
import type { ServerOptions } from '@keyseal/server';
import { setFlagsFromString } from 'node:v8';
import { askPassword } from './commands/desk/session.js';
import { print, readInput } from './framework/io.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'] as const;
const LONGEST_SECRET = 4096;
/** A database that hangs must not keep a stopped server alive. */
const LAST_WAIT_MS = 30_000;

export async function serve(
  options: Omit<ServerOptions, 'desk'>,
  files: { password?: string; pin?: string },
): Promise<void> {
  const [password, pin] = [files.password, files.pin].map((path) => (path === undefined ? path : readSecret(path)));
  let running = false;
  async function ask(need: PasswordNeed): Promise<string> {
    if (!running && need.kind === 'token') return pin ?? askPassword(need, '--pin-file');
    if (!running) return password ?? askPassword(need, '--password-file');
    // Nobody is there to type, and a wrong PIN that every request tries would block the token.
    const known = password ?? process.env.KEYSEAL_KEYRING_PASSWORD ?? process.env.KEYSEAL_PASSWORD;
    if (need.kind === 'keyring' && known !== undefined) return known;
    throw new KeysealError('keyring-locked', 'A key was added that is not open here. Start the server again.');
  }
  // The reader of the log may go away, and customers should not notice.
  process.stderr.on('error', () => undefined);
  // Where memory is plenty, V8 lets garbage grow to three times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=100');
  const desk = await openDesk({ askPassword: ask });
  try {
    const server = await startServer({ ...options, desk });
    running = true;
    const stopped = stopSignal();
    print(`Listening on ${server.url}`);
    await stopped;
    setTimeout(() => process.exit(1), LAST_WAIT_MS).unref();
    await server.close();
  } finally {
    await desk.close();
  }
}

/** An editor or `echo` ends the line, which is no part of the secret. */
function readSecret(path: string): string {
  return decodeText(readInput(path, LONGEST_SECRET)).replace(/\r?\n$/, '');
}

/** The listeners stay, since npm passes on a Ctrl+C that this process gets from the terminal too. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => STOP_SIGNALS.forEach((signal) => process.on(signal, () => resolve())));
}
