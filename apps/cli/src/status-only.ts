import { machineCommands } from './commands/machine.js';
import { runProgram } from './framework/run.js';

void runProgram(machineCommands.filter(({ name }) => name === 'status'));
