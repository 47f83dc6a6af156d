# SPDX-License-Identifier: GPL-2.0
#
# The width changes from one group to the next without harm, in the pipeline whose
# parity alternates with the band. With auto it follows the load.
#
# backend: model
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

# write_until COMMAND...: stream, 2 MiB at a time, for at most 200 MiB.
write_until()
{
	local n

	for ((n = 0; n < 100; n++)); do
		! "$@" || return 0
		book run --seed=$((++seed)) --bytes=2M --mix=stream=1 --max-request=1M > /dev/null
	done
	fail "never: $*"
}

# width_is -eq|-gt WIDTH
width_is()
{
	assert_eq "$(get state)" writable state
	test "$(get group_width)" "$1" "$2"
}

seed=0
create 1 7 pipeline=disk,k=2,width=2
book init
for width in 1 5 2 6; do
	say "width $width"
	put width $width
	write_until width_is -eq $width
done

say 'auto narrows when the disks keep up'
put width auto
write_until width_is -eq 1

say 'and widens when they do not'
modelctl timing slow=200
write_until width_is -gt 1
modelctl timing

put drain 1
book verify
stop
assert_clean "${MEMBERS[@]}"
