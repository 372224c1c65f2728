# shellcheck shell=bash
# Bash completion for qm. The commands and flags come from qm's own help.

_qm() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices
  local qm=${COMP_WORDS[0]/#\~/$HOME}
  [[ $word == = ]] && word=
  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
  case $previous in
  --format) choices="table json csv" ;;
  --backend) choices="auto balanced redundancy birth-death product-form simulation" ;;
  --schedule) choices="sequential smallest balanced adaptive one-bound" ;;
  -o | --output | --junit | --trace)
    mapfile -t COMPREPLY < <(compgen -f -- "$word")
    return
    ;;
  *)
    if ((COMP_CWORD == 1)); then
      choices="--help --version $("$qm" --help 2>/dev/null |
        sed -n '/^commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p')"
    elif [[ $word == -* ]]; then
      choices=$("$qm" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -oE -- '--[a-z-]+' | sort -u)
    else
      mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X '!*.qm' -- "$word")
      return
    fi
    ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o filenames -F _qm qm qm-mpi
