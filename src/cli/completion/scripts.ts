// Commands and options are written into each script. Everything else is asked of `mfsutil __complete`.

import { type Commands, flagsOf } from '../command.js';

function optionCases(commands: Commands, assign: (flags: string) => string): string {
  return [...commands]
    .map(([name, { options }]) => `      ${name}) ${assign([...options.flatMap(flagsOf), '--help'].join(' '))} ;;`)
    .join('\n');
}

function bash(commands: Commands): string {
  return String.raw`# bash completion for mfsutil
_mfsutil() {
  local line=${'$'}{COMP_LINE:0:COMP_POINT} word='' quote='' char next words=() started='' i keep=0
  # Split the line as the shell will. COMP_WORDS keeps the quotes, and breaks words at ":" and "=".
  for ((i = 0; i < ${'$'}{#line}; i++)); do
    char=${'$'}{line:i:1}
    if [[ $char == '\' && $quote != "'" ]]; then
      word+=${'$'}{line:(++i):1} started=1
    elif [[ -n $quote ]]; then
      if [[ $char == "$quote" ]]; then quote=''; else word+=$char; fi
    elif [[ $char == [\"\'] ]]; then
      quote=$char started=1 next=${'$'}{#word}
    elif [[ $char == [[:space:]] ]]; then
      [[ -n $started ]] && words+=("${'$'}{word/#\~\//$HOME/}")
      word='' started='' keep=0
    else
      word+=$char started=1
      [[ $char == [:=] && $COMP_WORDBREAKS == *"$char"* ]] && keep=${'$'}{#word}
    fi
  done
  # Readline replaces only what follows an open quote or a word break.
  [[ -n $quote ]] && keep=$next

  COMPREPLY=()
  if ((${'$'}{#words[@]} == 1)) || [[ ${'$'}{words[1]} == help ]]; then
    COMPREPLY=($(compgen -W '${[...commands.keys()].join(' ')} help' -- "$word"))
    return
  fi
  if [[ $word == -* ]]; then
    local flags=''
    case ${'$'}{words[1]} in
${optionCases(commands, (flags) => `flags='${flags}'`)}
    esac
    COMPREPLY=($(compgen -W "$flags" -- "$word"))
    return
  fi
  local kind candidate
  {
    read -r kind
    while IFS= read -r candidate; do
      [[ $candidate == */ ]] && compopt -o nospace 2>/dev/null
      candidate=${'$'}{candidate:keep}
      [[ -z $quote ]] && printf -v candidate %q "$candidate"
      COMPREPLY+=("$candidate")
    done
  } < <("${'$'}{words[0]}" __complete "${'$'}{words[@]:1}" "$word" 2>/dev/null)
  [[ $kind == file ]] && compopt -o default 2>/dev/null
  [[ $kind == directory ]] && compopt -o dirnames 2>/dev/null
  return 0
}
complete -F _mfsutil mfsutil
`;
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

function zsh(commands: Commands): string {
  return `#compdef mfsutil
_mfsutil() {
  local -a choices answer
  if ((CURRENT == 2)) || [[ $words[2] == help ]]; then
    choices=(
${[...commands].map(([name, { summary }]) => `      ${quoted(`${name}:${summary}`)}`).join('\n')}
    )
    _describe command choices
    return
  fi
  if [[ $PREFIX == -* ]]; then
    case $words[2] in
${optionCases(commands, (flags) => `choices=(${flags})`)}
    esac
    compadd -a choices
    return
  fi
  local -a typed=("\${(@Q)words[2,CURRENT-1]}")
  answer=("\${(@f)$($words[1] __complete "\${(@)typed/#\\~\\//$HOME/}" "\${(Q)PREFIX}" 2>/dev/null)}")
  case $answer[1] in
    file) _files ;;
    directory) _files -/ ;;
    *)
      shift answer
      compadd -M 'm:{a-zA-Z}={A-Za-z}' -S '' -- \${(M)answer:#*/}
      compadd -M 'm:{a-zA-Z}={A-Za-z}' -- \${answer:#*/}
      ;;
  esac
}
if [[ $funcstack[1] == _mfsutil ]]; then _mfsutil "$@"; else compdef _mfsutil mfsutil; fi
`;
}

function fish(commands: Commands): string {
  const rules = [...commands].flatMap(([name, { summary, options }]) => [
    `complete -c mfsutil -n __fish_is_first_arg -a ${name} -d ${quoted(summary)}`,
    ...options.map((option) => {
      const flags = flagsOf(option).map((flag) =>
        flag.startsWith('--') ? `-l ${flag.slice(2)}` : `-s ${flag.slice(1)}`,
      );
      return `complete -c mfsutil -n '__mfsutil_is ${name}' ${flags.join(' ')} -d ${quoted(option.help)}`;
    }),
  ]);
  return `# fish completion for mfsutil
function __mfsutil_is
    set -l words (commandline -opc)
    test "$words[2]" = $argv[1]
end
function __mfsutil_operands
    set -l words (commandline -opc | string replace -r '^~/' $HOME/)
    set -l typed (commandline -ct | string unescape)
    set -l answer ($words[1] __complete $words[2..] "$typed" 2>/dev/null)
    switch "$answer[1]"
        case file
            __fish_complete_path "$typed"
        case directory
            __fish_complete_directories "$typed"
        case '*'
            string join \\n -- $answer[2..]
    end
end
complete -c mfsutil -f
complete -c mfsutil -n 'not __fish_is_first_arg' -a '(__mfsutil_operands)'
${rules.join('\n')}
`;
}

export const COMPLETION_SCRIPTS: Record<string, (commands: Commands) => string> = { bash, zsh, fish };
