import { createInterface } from 'node:readline/promises';
import { usageError } from './command.js';

/** Asks at the terminal. Enter alone takes `suggestion`. */
export async function ask(question: string, suggestion: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    const answer = await new Promise<string>((resolve, reject) => {
      terminal.once('close', () => reject(usageError('Cancelled.')));
      terminal.question(`${question} [${suggestion}]: `).then(resolve, () => reject(usageError('Cancelled.')));
    });
    return answer.trim() || suggestion;
  } finally {
    terminal.close();
  }
}
