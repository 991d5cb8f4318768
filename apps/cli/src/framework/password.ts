import { openSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { ReadStream } from 'node:tty';
import { usageError } from './command.js';
import { note } from './io.js';
import { dropTypeahead } from './question.js';

export interface PasswordRequest {
  /** As in "Password for LicenseSign.pfx". */
  prompt: string;
  /** Ask twice, for a new password. */
  confirm?: boolean;
  variable?: string;
  /** The command's flag for a file that holds it, if there is one. */
  fileFlag?: string;
}

/** A password from the environment (where empty is a password) or a hidden prompt; never from a flag. */
export async function readPassword({
  prompt,
  confirm,
  variable = 'KEYSEAL_PASSWORD',
  fileFlag,
}: PasswordRequest): Promise<string> {
  const fromEnvironment = process.env[variable];
  if (fromEnvironment !== undefined) return fromEnvironment;
  const input = process.stdin.isTTY ? process.stdin : openTerminal();
  const orFile = fileFlag ? ` give ${fileFlag} FILE,` : '';
  if (!input) throw usageError(`${prompt} is needed. Set ${variable},${orFile} or run this in a terminal.`);
  try {
    return await (confirm ? askTwice : askHidden)(input, `${prompt}: `);
  } finally {
    if (input !== process.stdin) input.destroy();
  }
}

/** The keyboard, when standard input carries a file and somebody can see the prompt. */
function openTerminal(): ReadStream | undefined {
  if (!process.stderr.isTTY) return undefined;
  try {
    return new ReadStream(openSync(process.platform === 'win32' ? '\\\\.\\CONIN$' : '/dev/tty', 'r+'));
  } catch {
    return undefined;
  }
}

async function askTwice(input: ReadStream, question: string): Promise<string> {
  for (;;) {
    await dropTypeahead(input);
    const password = await askHidden(input, question);
    if (password === (await askHidden(input, 'Once more: '))) return password;
    note('The two passwords differ. Try again.');
  }
}

async function askHidden(input: ReadStream, question: string): Promise<string> {
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input, output: silence, terminal: true });
  process.stderr.write(question);
  try {
    return await new Promise((resolve, reject) => {
      terminal.once('line', resolve).once('close', () => reject(usageError('Cancelled.')));
    });
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}
