# SPDX-License-Identifier: GPL-2.0
#
# A drain that is cut short by --readonly fails, and the next one really drains.
# A signal that the shell handles does not fail one.
#
# backend: model
. tests/vm/lib.sh
. tests/vm/model/lib.sh

logged_more_than()
{
	(($(get log_overhead_bytes) > $1))
}

log_has_begun()
{
	(($(get log_new_bytes) > 0))
}

create 2 3
put write_policy burst
random_file "$T/data" $((16 * MiB))
put_data "$T/data" $MiB
modelctl timing slow=100
put drain 1 2> /dev/null &
drainer=$!
wait_for 60 log_has_begun
mdadm --readonly $MD
if wait $drainer; then
	fail 'the abandoned drain reported success'
fi
modelctl timing
mdadm --readwrite $MD

say 'the array settles after a stream'
put write_policy stream
put idle_timeout 8
overhead=$(get log_overhead_bytes)
put_data "$T/data" $((20 * MiB))
wait_for 60 logged_more_than "$overhead"

random_file "$T/small" 4096
put_data "$T/small" $((40 * MiB))
modelctl timing slow=100
sleep 0.2 &
put drain 1
modelctl timing
assert_eq "$(get staged_bytes)" 0 'staged bytes after a drain'
assert_data "$T/data" $MiB
assert_data "$T/small" $((40 * MiB))
