import { createInterface } from 'node:readline/promises';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { usageError } from './command.js';

/** Asks at the terminal. Enter alone takes `suggestion`. */
export async function ask(question: string, suggestion: string): Promise<string> {
  await dropTypeahead(process.stdin);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    const answer = await new Promise<string>((resolve, reject) => {
      terminal.once('close', () => reject(usageError('Cancelled.')));
      terminal.question(`${question} [${suggestion}]: `).then(resolve, () => reject(usageError('Cancelled.')));
    });
    return answer.trim() || suggestion;
  } catch (error) {
    process.stderr.write('\n');
    throw error;
  } finally {
    terminal.close();
  }
}

/** Keys pressed before a question shows are no answer to it: a stray Enter would choose for good. */
export async function dropTypeahead(input: NodeJS.ReadableStream): Promise<void> {
  const terminal = createInterface({ input, terminal: true });
  let cancelled = false;
  terminal.once('close', () => (cancelled = true));
  await setTimeout(30);
  // On a busy computer the timer is due before the input has been read.
  await setImmediate();
  if (cancelled) throw usageError('Cancelled.');
  terminal.close();
}
