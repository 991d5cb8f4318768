const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

/** The wait after each try in vain. Together they outlast a weekend. */
const DELAYS = [
  ...[5, 10, 20, 40].map((seconds) => seconds * SECOND),
  ...[1, 2, 5, 15, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, ...Array<number>(18).fill(4)].map((hours) => hours * HOUR),
];

/** A due time further off than this was written by a wrong clock. */
export const HORIZON_MS = 5 * HOUR;

/** How long a killed process keeps its mail from the others. A live one renews its lease. */
export const LEASE_MS = 30 * SECOND;

/** Undefined once it is time to give up. */
export function delayAfter(tries: number): number | undefined {
  return DELAYS[tries - 1];
}

export function fromNow(milliseconds = 0): string {
  return new Date(Date.now() + milliseconds).toISOString();
}
