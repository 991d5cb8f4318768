export function median(samples) {
  return samples.toSorted((left, right) => left - right)[samples.length >> 1];
}

export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Prints one figure. With a bar it says whether the bar is met, and a miss sets the exit code. */
export function report(name, figure, bar, met) {
  if (bar && !met) process.exitCode = 1;
  console.log(`${name.padEnd(52)} ${figure.padStart(12)}${bar ? `   bar: ${bar}   ${met ? 'pass' : 'MISS'}` : ''}`);
}
