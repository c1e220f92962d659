import { processTerminal } from '../cli/terminal.js';
import { runAction } from './index.js';

process.exitCode = await runAction(processTerminal());
