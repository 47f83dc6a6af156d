# SPDX-License-Identifier: GPL-2.0
#
# Settings have the documented defaults, refuse bad values, and are kept across assembly.
# shellcheck disable=SC2034 # tables are passed by name
. tests/vm/lib.sh

declare -A default=([idle_timeout]=120 [spin_up_time]=auto [max_spin_ups]=4
	[max_starts_per_day]=48 [write_policy]=stream [stage_max_age]=86400 [width]=3
	[pin_budget_kb]=auto [hot_budget_kb]=auto [heat_half_life]=259200)
declare -A number=([idle_timeout]=0 [spin_up_time]=20 [max_spin_ups]=2
	[max_starts_per_day]=0 [write_policy]=burst [stage_max_age]=600 [width]=5
	[pin_budget_kb]=1024 [hot_budget_kb]=0 [heat_half_life]=60)
declare -A word=([idle_timeout]=auto [spin_up_time]=auto [write_policy]=stream [width]=auto
	[pin_budget_kb]=auto [hot_budget_kb]=auto)
declare -A bad=([max_spin_ups]='0 auto' [max_starts_per_day]=auto [write_policy]='1 streams'
	[stage_max_age]=auto [width]='0 6' [heat_half_life]='auto 31536001')

# expect TABLE and apply TABLE
expect()
{
	local -n table=$1
	local name

	for name in "${!table[@]}"; do
		assert_eq "$(get "$name")" "${table[$name]}" "$name"
	done
}

apply()
{
	local -n table=$1
	local name

	for name in "${!table[@]}"; do
		put "$name" "${table[$name]}"
	done
}

create 2 6
expect default

say 'bad values'
for name in "${!default[@]}"; do
	for value in '' -1 1x '1 2' 1.5 nonsense 4294967296 99999999999999999999 ${bad[$name]:-}; do
		refused 'Invalid argument|out of range' put "$name" "$value"
	done
done
expect default

for values in number word; do
	say "$values"
	apply $values
	expect $values
	reassemble
	expect $values
done

say 'a new array, on one SSD, has defaults again'
stop
mdadm --zero-superblock "${MEMBERS[@]}"
create 1 6
default[stage_max_age]=3600
expect default
