import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';

const CACHE = resolve(import.meta.dirname, '../../.cache/mono');
const ASSEMBLIES = ['System.Security', 'System.Configuration', 'System.Data', 'System.Xml', 'System.Web.Extensions'];

/** Compiles a C# file, with any that it needs, once, and returns a function that runs it on Mono and gives its standard output. */
export function monoProgram(source, ...others) {
  const sources = [source, ...others];
  const hash = createHash('sha256')
    .update(Buffer.concat(sources.map((path) => readFileSync(path))))
    .digest('hex')
    .slice(0, 12);
  const program = join(CACHE, `${basename(source, '.cs')}-${hash}.exe`);
  return (args, input = '') => {
    if (!existsSync(program)) {
      mkdirSync(CACHE, { recursive: true });
      const partial = `${program}.${process.pid}.exe`;
      execFileSync('mcs', ['-optimize', ...ASSEMBLIES.map((name) => `-r:${name}`), `-out:${partial}`, ...sources]);
      renameSync(partial, program);
    }
    const env = { ...process.env, LC_ALL: 'C.UTF-8' };
    return execFileSync('mono', [program, ...args], { input, env, encoding: 'utf8', maxBuffer: 1 << 30 });
  };
}
