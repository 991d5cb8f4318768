import { verifyCommand } from './commands/verify.js';
import { runProgram } from './framework/run.js';

void runProgram([verifyCommand]);
