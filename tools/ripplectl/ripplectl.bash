# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for ripplectl. Commands and options come from its --help.

_ripplectl_devices()
{
	local dir

	for dir in "${RIPPLECTL_ROOT:-}"/sys/block/md*/md/ripple; do
		[ -d "$dir" ] || continue
		dir=${dir%/md/ripple}
		echo "/dev/${dir##*/}"
		[[ $1 = wake || $1 = sleep ]] || continue
		compgen -G "$dir/md/dev-*/spindown" | sed 's|.*/dev-\(.*\)/spindown|/dev/\1|'
	done
}

# _ripplectl_settings PROGRAM PREVIOUS_WORD
_ripplectl_settings()
{
	case $2 in
	write_policy) echo stream burst ;;
	idle_timeout | spin_up_time | width | *_budget_kb) echo auto ;;
	*) "$1" set --help | sed -n 's/^  \([a-z_]\+\) .*/\1/p' ;;
	esac
}

_ripplectl()
{
	local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words

	# Bash makes a word of its own of the = in NAME=VALUE.
	[ "$previous" != = ] || previous=${COMP_WORDS[COMP_CWORD - 2]}
	if ((COMP_CWORD == 1)); then
		words="$("$program" --help | sed -n 's/^  \([a-z-]\+\) .*/\1/p') --help --version"
	elif [[ $word = -* ]]; then
		words="$("$program" "$command" --help 2> /dev/null | grep -oE -- '--[a-z-]+' | sort -u) --help"
	else
		case $command in
		set) words=$(_ripplectl_settings "$program" "$previous") ;;&
		get) words=$(_ripplectl_settings "$program" '') ;;&
		get | set | status | why | energy | metrics | wake | sleep | drain | concentrate | doctor | \
			accept-loss | upgrade | trim)
			words+=" $(_ripplectl_devices "$command")"
			;;
		*) compopt -o default 2> /dev/null ;;
		esac
	fi
	mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$word")
}

complete -F _ripplectl ripplectl
