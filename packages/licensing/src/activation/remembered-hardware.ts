import { join } from 'node:path';
import type { LastingMemory } from '../machine/lasting/memory.js';
import { lastingMemory } from '../machine/lasting/windows.js';
import { productFolderName } from './folder-names.js';
import type { ActivationOptions } from './types.js';

type Options = Pick<ActivationOptions, 'dataDir' | 'hardware' | 'rememberHardware' | 'protector' | 'clock'>;

/** The readings of earlier starts, where the options and the system allow them. */
export function rememberedHardware(appName: string, options: Options, onChange: () => void): LastingMemory | undefined {
  const { dataDir, hardware, rememberHardware = true, protector, clock } = options;
  if (hardware !== undefined || !rememberHardware) return undefined;
  return lastingMemory({
    path: join(dataDir, `${productFolderName(appName)}-hardware.json`),
    protector,
    clock,
    onChange,
  });
}
