import { readdirSync } from 'node:fs';

/** What a folder holds, sorted; nothing where it is missing or unreadable. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
