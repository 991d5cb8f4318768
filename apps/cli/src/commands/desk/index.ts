import type { Command } from '../../framework/command.js';

export const deskCommands: Command[] = [];
