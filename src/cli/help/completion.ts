import { type Flags, spellingsIn, spellingsOf } from "../flags/flag.js";
import { READING } from "../flags/reading-flags.js";
import { RUNNING } from "../flags/running-flags.js";
import { WRITING } from "../flags/writing-flags.js";
import { VERBS } from "../verbs/index.js";
import { TOPICS } from "./help.js";

export const SHELLS = ["bash", "zsh"] as const;

/** The script for each shell. Both call one function, which holds all the words, so that a tab starts no process. */
export const COMPLETIONS = {
  bash: () => `${candidatesFunction()}
_weir() {
  local word words=() last=-1 line=\${COMP_LINE#*"\${COMP_WORDS[0]}"} current lead candidates files
  # bash cuts words at = and :, as in --type a=int, so they are put together again.
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD}"; do
    if [[ $last -ge 0 && $line == [![:space:]]* ]]; then words[last]+=$word; else last=$((last + 1)); words[last]=$word; fi
    line=\${line#*"$word"}
  done
  current=\${words[last]}
  unset "words[last]"
  if [[ $current == --*=* ]]; then words+=("\${current%%=*}"); current=\${current#*=}; fi
  _weir_candidates "$current" "\${words[@]}"
  # It also replaces only what follows the last colon.
  lead=\${current%"\${current##*:}"}
  COMPREPLY=($(compgen -W "$candidates" -- "$current"))
  COMPREPLY=("\${COMPREPLY[@]#"$lead"}")
  [[ -n $files && \${#COMPREPLY[@]} == 1 ]] && compgen -f -- "$current" >/dev/null && COMPREPLY=()
  return 0
}
complete -o default -F _weir weir
`,
  zsh: () => `#compdef weir
${candidatesFunction()}
_weir() {
  local candidates files flag=()
  if [[ $PREFIX == --*=* ]]; then flag=("\${PREFIX%%=*}"); compset -P 1 '*='; fi
  _weir_candidates "$PREFIX" "\${(@)words[2,CURRENT-1]}" "\${flag[@]}"
  compadd -- \${=candidates}
  [[ -z $files ]] || _files
}
if [[ $funcstack[1] == _weir ]]; then _weir "$@"; else compdef _weir weir; fi
`,
};

/** Given the word so far and those before it, sets `candidates`, and `files` where a file may stand. */
function candidatesFunction(): string {
  const common = [READING, WRITING, RUNNING];
  const names = VERBS.map(({ name }) => name).join(" ");
  const values = [
    ...VERBS.flatMap(({ name, flags }) => valueCases(name, flags)),
    ...common.flatMap((flags) => valueCases("*", flags)),
  ];
  const verbs = VERBS.map(({ name, flags, argument }) => {
    const first = argument?.choices ? `first="${argument.choices.join(" ")}"` : argument && "first=$NOTHING";
    return `${name}) flags="${spellingsIn(flags).join(" ")}" ${argument?.kind === "input" ? "first=file" : (first ?? "")};;`;
  });
  return `_weir_candidates() {
  local current=$1 word verb= flags= first= pending= NOTHING=" "
  shift
  candidates= files=
  for word in "$@"; do
    if [[ -n $pending ]]; then pending=
    elif [[ $word == -?* ]]; then
      case "$verb $word" in
        ${values.join("\n        ")}
      esac
    elif [[ -z $verb ]]; then
      verb=$word
      case $verb in
        ${verbs.join("\n        ")}
        help) first="${names} ${[...TOPICS.keys()].join(" ")}";;
        completion) first="${SHELLS.join(" ")}";;
      esac
    elif [[ -n $first ]]; then first=
    elif [[ $word == then ]]; then verb= flags=
    fi
  done
  if [[ $pending == file ]]; then files=1
  elif [[ -n $pending ]]; then candidates=$pending
  elif [[ $current == -* ]]; then candidates="$flags ${common.flatMap(spellingsIn).join(" ")} --help --version"
  elif [[ -z $verb ]]; then candidates="${names}"; [[ $# -gt 0 ]] || candidates="$candidates help completion"
  elif [[ $first == file ]]; then files=1
  elif [[ -n $first ]]; then candidates=$first
  else files=1; [[ -z $current ]] || candidates=then
  fi
}`;
}

/** A shell case for each flag that takes a value, which notes what that value may be. */
function valueCases(verb: string, flags: Flags): string[] {
  return Object.entries(flags)
    .filter(([, flag]) => flag.value !== undefined)
    .map(([option, flag]) => {
      const patterns = spellingsOf(option, flag).map((spelling) => `${verb}" ${spelling}"`);
      const isPath = flag.value === "FILE" || flag.value === "DIR";
      return `${patterns.join("|")}) pending="${flag.choices?.join(" ") ?? (isPath ? "file" : "$NOTHING")}";;`;
    });
}
