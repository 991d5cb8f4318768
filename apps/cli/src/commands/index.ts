import type { Command } from '../framework/command.js';
import { embedCommand } from './app/embed.js';
import { initCommand } from './app/init.js';
import { resetCommand } from './app/reset.js';
import { configCommands } from './config/index.js';
import { deskCommands } from './desk/index.js';
import { doctorCommand } from './doctor.js';
import { keyCommands } from './key.js';
import { keygenCommand } from './keygen.js';
import { machineCommands } from './machine.js';
import { verifyCommand } from './verify.js';

export const commands: Command[] = [
  initCommand,
  embedCommand,
  resetCommand,
  keygenCommand,
  ...keyCommands,
  ...deskCommands,
  verifyCommand,
  ...machineCommands,
  doctorCommand,
  ...configCommands,
];
