import { readLimited } from '@keyseal/core/files';

let watchingOutput = false;

/** Writes a result to standard output. */
export function print(text: string): void {
  if (!watchingOutput) {
    watchingOutput = true;
    // A reader such as `head` may close the pipe early.
    process.stdout.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE') return;
      note(`keyseal: Cannot write the result: ${error.message}`);
      process.exitCode = 2;
    });
  }
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Prints aligned "name  value" lines, leaving out absent values. Control characters in a value cannot reach the terminal. */
export function printPairs(pairs: ReadonlyArray<readonly [string, unknown]>): void {
  const shown = pairs.filter(([, value]) => value !== undefined && value !== '');
  const width = shown.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  for (const [name, value] of shown) {
    const text = Array.isArray(value) ? value.join(', ') : String(value);
    print(`${name.padEnd(width)}  ${text.replace(/\p{Cc}/gu, ' ')}`);
  }
}

/** Writes anything that is not the result to standard error. */
export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}

/** A path, or the descriptor of standard input for `-`. */
export function sourceOf(path: string): string | number {
  return path === '-' ? 0 : path;
}

export function readInput(path: string, limit?: number): Buffer {
  return readLimited(sourceOf(path), limit);
}
