import { embedCommand } from './commands/app/embed.js';
import { initCommand } from './commands/app/init.js';
import { resetCommand } from './commands/app/reset.js';
import { configCommands } from './commands/config/index.js';
import { deskCommands } from './commands/desk/index.js';
import { doctorCommand } from './commands/doctor.js';
import { keyCommands } from './commands/key.js';
import { keygenCommand } from './commands/keygen.js';
import { machineCommands } from './commands/machine.js';
import { verifyCommand } from './commands/verify.js';
import { runProgram } from './framework/run.js';
import { guardingOutput } from './outputs.js';

const commands = [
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

void runProgram(commands.map(guardingOutput));
