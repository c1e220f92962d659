import { main } from './main.js';
import { processTerminal } from './terminal.js';

main(process.argv.slice(2), processTerminal()).then((code) => {
  process.exitCode = code;
});
