import { realpath } from 'node:fs/promises';
import { win32 } from 'node:path';
import { runTool } from '../tool.js';
import type { RunTool } from '../tool.js';

const TOOLS = {
  wmic: { path: 'wbem\\wmic.exe', timeoutMs: 10_000 },
  // A first start after an update, under a virus scanner, is slow.
  powershell: { path: 'WindowsPowerShell\\v1.0\\powershell.exe', timeoutMs: 30_000 },
  cscript: { path: 'cscript.exe', timeoutMs: 20_000 },
  reg: { path: 'reg.exe', timeoutMs: 20_000 },
} as const;

export interface WindowsSystem {
  /** The Windows folder. */
  root: string;
  run: RunTool;
}

/** Asks the kernel where Windows is, because anyone can set %SystemRoot%. */
export async function thisWindows(): Promise<WindowsSystem> {
  const root = await realpath('\\\\?\\GLOBALROOT\\SystemRoot').catch(() => 'C:\\Windows');
  return { root, run: runTool };
}

export function runSystemTool(
  { root, run }: WindowsSystem,
  tool: keyof typeof TOOLS,
  args: readonly string[],
  output?: number,
): Promise<Buffer> {
  const system32 = win32.join(root, 'System32');
  // Not the app's environment, in which PSModulePath or a profiler variable would load other code into the tool.
  const env = {
    SystemRoot: root,
    windir: root,
    SystemDrive: root.slice(0, 2),
    PATH: `${system32};${system32}\\wbem`,
    PSModulePath: `${system32}\\WindowsPowerShell\\v1.0\\Modules`,
  };
  const { path, timeoutMs } = TOOLS[tool];
  return run({ path: win32.join(system32, path), args, cwd: system32, env, timeoutMs, output });
}
