import { configCommands } from './commands/config/index.js';
import { deskCommands } from './commands/desk/index.js';
import { runProgram } from './framework/run.js';

void runProgram([...deskCommands, ...configCommands]);
