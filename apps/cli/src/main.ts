import { commands } from './commands/index.js';
import { runProgram } from './framework/run.js';
import { guardingOutput } from './outputs.js';

void runProgram(commands.map(guardingOutput));
