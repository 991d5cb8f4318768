import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../../scripts/lib/run.mjs';

export { ROOT };

/** The fenced blocks of a page, or of the text under one heading: their language, the words after it, and their code. */
export function samplesOf(page, heading?) {
  const whole = readFileSync(join(ROOT, page), 'utf8');
  const text = heading ? whole.split(/^##+ /m).find((section) => section.startsWith(`${heading}\n`)) : whole;
  if (!text) throw new Error(`${page} has no heading "${heading}".`);
  return [...text.matchAll(/^```(\w+) *(.*)\n([^]*?)^```$/gm)].map(([, language, info, code]) => ({
    language,
    info,
    code,
  }));
}

/** The whole files that a page gives, by path. */
export function filesOf(page) {
  const files = samplesOf(page).filter(({ info }) => info.startsWith('file='));
  return Object.fromEntries(files.map(({ info, code }) => [info.slice('file='.length), code]));
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}
