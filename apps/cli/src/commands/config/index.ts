import type { Command } from '../../framework/command.js';

export const configCommands: Command[] = [];
