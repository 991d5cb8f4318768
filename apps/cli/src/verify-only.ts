import { runProgram } from './framework/run.js';

void runProgram([]);
