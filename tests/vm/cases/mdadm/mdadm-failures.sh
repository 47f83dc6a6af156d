# SPDX-License-Identifier: GPL-2.0
#
# Each row of the table in Documentation/failures.md: cause the failure, find the
# messages, type the commands, and verify the data.
#
# backend: model
# shellcheck disable=SC2016 # backquotes are Markdown's
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/mdadm/lib.sh

unplug()
{
	modelctl fault vanish "${NAME[$1]}"
}

try_assembly()
{
	mdadm --assemble "$MD" "${MEMBERS[@]}" >> "$T/said" 2>&1 || true
}

# Writes until the array finds out.
dies()
{
	unplug "$OLD"
	book fill
	put drain 1
	wait_for 20 member_is "$OLD" faulty
}

is_broken()
{
	[ "$(get state)" = failed ]
}

# cause FAILURE: on a running array. Sets OLD, NEW, and what is to be EXPECTED.
cause()
{
	OLD=${DISKS[0]} NEW=${DISKS[4]} EXPECTED=UUUUUU VERIFY=()
	case $1 in
	'A hard disk')
		dies ;;
	'One of two SSDs')
		OLD=${SSDS[0]} NEW=${SSDS[2]}
		dies ;;
	'A disk that still works'*)
		modelctl fault medium "${NAME[$OLD]}" offset=2M length=64K
		book verify ;;
	'Bits, silently')
		modelctl flip "${NAME[$OLD]}" offset=2M length=512K every=64K
		get_data 0 $((3 * MiB)) > /dev/null ;;
	'The power')
		scribble 2
		modelctl cut
		power_cycle ;;
	'A member is absent'*)
		stop
		unset 'MEMBERS[2]'
		EXPECTED=UU_UUU
		try_assembly ;;
	'A member is back'*)
		take_out "$OLD"
		scribble 2
		stop
		try_assembly ;;
	'A cable or an enclosure'*)
		unplug "$OLD"
		unplug "${DISKS[1]}"
		mark_faulty "$OLD" "${DISKS[1]}"
		wait_for 20 is_broken ;;
	'Too many disks'*)
		stop
		unset 'MEMBERS[2]' 'MEMBERS[3]'
		EXPECTED=UU__UU VERIFY=(--eio)
		try_assembly ;;
	'Every SSD')
		put drain 1
		stop
		MEMBERS=("${DISKS[@]:0:4}")
		NEW=${SSDS[2]} EXPECTED='(U_|_U)UUUU'
		try_assembly ;;
	*)
		fail "no way to cause: $1" ;;
	esac
}

# The words of a table's cell that are in backquotes, one span a line.
quoted()
{
	grep -o '`[^`]*`' <<< "$1" | tr -d '`' || true
}

assert_seen()
{
	local seen message

	seen=$(cat "$T/said" /proc/mdstat; dmesg | sed -n "/row $row\$/,\$p"; mdadm --detail "$MD" 2>&1 || true)
	while read -r message; do
		[[ $seen = *"$message"* ]] || fail "no '$message' in: $seen"
	done < <(quoted "$1")
}

type_commands()
{
	local command words

	while read -r command; do
		command=${command//MEMBERS/${MEMBERS[*]}}
		command=${command//DISKS/${DISKS[*]:0:4}}
		command=${command//OLD/$OLD}
		read -ra words <<< "${command//NEW/$NEW}"
		echo "# ${words[*]}"
		# --wait fails if there is nothing left to wait for.
		"${words[@]}" < /dev/null || [ "${words[1]}" = --wait ]
	done < <(quoted "$1")
}

shows()
{
	[[ $(< /proc/mdstat) =~ \[$1\] ]] && is_idle
}

create 2 4 width=3 --size=16M
book init --size=3M
book fill
put drain 1
stop
save 0

row=0
while IFS='|' read -ru 3 _ failure seen typed; do
	read -r failure <<< "$failure"
	say "$failure"
	echo "row $((++row))" > /dev/kmsg
	: > "$T/said"
	load 0
	MEMBERS=("${SSDS[@]:0:2}" "${DISKS[@]:0:4}")
	assemble
	cause "$failure"
	assert_seen "$seen"
	[[ $typed != *reconnect* ]] || modelctl clear
	type_commands "$typed"
	wait_for 60 shows "$EXPECTED"
	book verify "${VERIFY[@]}"
	stop
	modelctl clear
done 3< <(sed -n '/^| What failed/,/^$/p' Documentation/failures.md | sed '1,2d; /^$/d')
assert 'row >= 10' 'rows of the table'
