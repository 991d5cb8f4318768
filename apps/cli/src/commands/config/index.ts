import type { Command } from '../../framework/command.js';
import { connectionCommands } from './connections.js';
import { secretCommands } from './secrets.js';
import { sectionCommands } from './sections.js';
import { manifestCommands, signingCommands } from './signing.js';

export const configCommands: Command[] = [
  ...signingCommands,
  ...sectionCommands,
  ...manifestCommands,
  ...secretCommands,
  ...connectionCommands,
];
