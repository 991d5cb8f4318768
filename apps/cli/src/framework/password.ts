import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { usageError } from './command.js';

export interface PasswordRequest {
  /** As in "Password for LicenseSign.pfx". */
  prompt: string;
  /** Ask twice, for a new password. */
  confirm?: boolean;
  variable?: string;
}

/** A password from the environment (where empty is a password) or a hidden prompt; never from a flag. */
export async function readPassword({
  prompt,
  confirm,
  variable = 'KEYSEAL_PASSWORD',
}: PasswordRequest): Promise<string> {
  const fromEnvironment = process.env[variable];
  if (fromEnvironment !== undefined) return fromEnvironment;
  if (!process.stdin.isTTY) throw usageError(`${prompt} is needed. Set ${variable}, or run this in a terminal.`);
  const password = await askHidden(`${prompt}: `);
  if (confirm && password !== (await askHidden('Once more: ')))
    throw usageError('The two passwords differ. Try again.');
  return password;
}

async function askHidden(question: string): Promise<string> {
  const silence = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: silence, terminal: true });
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
