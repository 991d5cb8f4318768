import { decodeText } from '@keyseal/core/text';
import { ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { open, readFile } from 'node:fs/promises';
import { withScratchFile } from '../tool.js';
import { runSystemTool } from './system.js';
import type { WindowsSystem } from './system.js';
import type { WmiQuery, WmiRoute, WmiRow } from './wmi.js';
import { checkedWmicXml } from './wmic-xml.js';

type Instance = Record<string, unknown>;

/** node-wmi builds wmic's command line and reads its answer; we run the program in between. */
export const wmicRoute: WmiRoute = {
  name: 'wmic',
  ask: (system, queries) => queries.map((query) => askWmic(system, query)),
};

async function askWmic(system: WindowsSystem, query: WmiQuery): Promise<WmiRow[]> {
  const { default: nodeWmi } = await import('node-wmi');
  const instances = await new Promise<Instance[]>((resolve, reject) => {
    const options = { class: query.className, properties: [...query.properties], where: query.where };
    const { args, answer } = holdSpawn(() =>
      nodeWmi.Query(options, (error, found) => (error ? reject(error) : resolve(found ?? []))),
    );
    runWmic(system, args).then(checkedWmicXml).then(answer).catch(reject);
  });
  if (instances.length === 0) throw new Error(`wmic found no ${query.className}`);
  return instances.map((instance) => query.properties.map((property) => exactValue(instance, property)));
}

/**
 * node-wmi spawns a bare `wmic` with no timeout, and has no option for either. While `start` runs, which is
 * synchronous and so unseen by other code, spawning only records the arguments.
 */
function holdSpawn(start: () => void): { args: string[]; answer(output: string): void } {
  const prototype = ChildProcess.prototype as ChildProcess & { spawn: unknown };
  const realSpawn = prototype.spawn;
  const stdout = new EventEmitter();
  let held: ReturnType<typeof holdSpawn> | undefined;
  prototype.spawn = function (this: ChildProcess, options: { args: string[] }): void {
    Object.assign(this, { stdout, stderr: new EventEmitter() });
    const answer = (output: string): void => {
      stdout.emit('data', output);
      this.emit('close', 0);
    };
    held = { args: options.args.slice(1), answer };
  };
  try {
    start();
  } finally {
    prototype.spawn = realSpawn;
  }
  if (!held) throw new Error('node-wmi did not ask for wmic');
  return held;
}

// Into a pipe wmic writes the console's code page, which loses characters; into a file, UTF-16.
function runWmic(system: WindowsSystem, args: string[]): Promise<string> {
  return withScratchFile('answer.xml', async (path) => {
    const file = await open(path, 'wx');
    await runSystemTool(system, 'wmic', args, file.fd).finally(() => file.close());
    return decodeText(await readFile(path));
  });
}

// XML and code pages can drop blanks and turn other characters into "?", so such values are left to the next route.
function exactValue(instance: Instance, property: string): string | undefined {
  if (!Object.hasOwn(instance, property)) throw new Error(`wmic left out ${property}`);
  const value = instance[property];
  if (value === undefined) return undefined;
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  if (text.trim() === '' || /[^ -~]|\?/.test(text)) throw new Error(`wmic cannot give ${property} exactly`);
  return text;
}
