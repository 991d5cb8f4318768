import type { Command } from '../../framework/command.js';
import { issueCommand } from './issue.js';

export const deskCommands: Command[] = [issueCommand];
