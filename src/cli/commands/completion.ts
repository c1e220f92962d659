import { SfplanError } from '../../core/diagnostics.js';
import type { Command } from '../command.js';
import { formatsOf } from '../command.js';

const GLOBAL_FLAGS = ['-C', '--env', '--format', '--verbose', '--help'];

const nameOf = ({ usage }: Command): string => usage.split(' ')[0] ?? '';
const flagsOf = ({ options = [] }: Command): string => [...options.map(({ long }) => long), ...GLOBAL_FLAGS].join(' ');

/** Sets `flags` and `formats` from the command among the words typed so far. Both shells read it alike. */
const lookUp = (
  commands: Command[],
  words: string,
): string => `  local word command flags="${GLOBAL_FLAGS.join(' ')} --version" formats="text json"
  for word in ${words}; do
    case "$word" in
${commands.map((command) => `      ${nameOf(command)}) command=$word flags="${flagsOf(command)}" formats="${formatsOf(command).join(' ')}"; break ;;`).join('\n')}
    esac
  done`;

const bash = (commands: Command[]): string => `_sfplan() {
${lookUp(commands, '"${COMP_WORDS[@]:1:COMP_CWORD-1}"')}
  local current=\${COMP_WORDS[COMP_CWORD]} choices=
  if [[ \${COMP_WORDS[COMP_CWORD-1]} == --format ]]; then choices=$formats
  elif [[ $current == -* ]]; then choices=$flags
  elif [[ -z $command && \${COMP_WORDS[COMP_CWORD-1]} != -* ]]; then choices="${commands.map(nameOf).join(' ')}"
  fi
  COMPREPLY=($(compgen -W "$choices" -- "$current"))
}
complete -o default -F _sfplan sfplan
`;

const zsh = (commands: Command[]): string => `#compdef sfplan
_sfplan() {
${lookUp(commands, '"${(@)words[2,CURRENT-1]}"')}
  if [[ \${words[CURRENT-1]} == --format ]]; then compadd -- \${=formats}
  elif [[ \${words[CURRENT]} == -* ]]; then compadd -- \${=flags}
  elif [[ -z $command && \${words[CURRENT-1]} != -* ]]; then compadd -- ${commands.map(nameOf).join(' ')}
  else _files
  fi
}
if [[ \${funcstack[1]} == _sfplan ]]; then _sfplan "$@"; else compdef _sfplan sfplan; fi
`;

export const completion = (commands: () => Command[]): Command => ({
  usage: 'completion <shell>',
  summary: 'print the completion script for bash or zsh',
  formats: ['text'],
  examples: ['completion bash >> ~/.bashrc', 'completion zsh > "${fpath[1]}/_sfplan"'],
  async run(cli, _flags, [shell]) {
    if (shell !== 'bash' && shell !== 'zsh')
      throw new SfplanError('usage', `There is no completion for ${shell}. Use bash or zsh.`);
    cli.print({ bash, zsh }[shell](commands()));
    return 0;
  },
});
