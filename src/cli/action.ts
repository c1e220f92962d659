import { runAction } from '../action/index.js';
import { processTerminal } from './terminal.js';

process.exitCode = await runAction(processTerminal());
