# SPDX-License-Identifier: GPL-2.0
#
# The test machine can fail a test, in each way that it should, and go on.
. tests/host-lib.sh

# script NAME CODE
script()
{
	printf '# disks: ssd=1x1M\n# timeout: %s\n. tests/vm/lib.sh\n%s\n' "${3:-60}" "$2" > "$T/$1.sh"
}

script must-fail 'false; echo still here'
script must-warn 'echo "<4>WARNING: made up" > /dev/kmsg'
script must-crash 'echo c > /proc/sysrq-trigger'
script must-hang 'sleep 600' 2
# shellcheck disable=SC2016 # for the guest
{
	script writes 'echo data > "${SSDS[0]}"; sync'
	script finds-blank 'cmp -n $MiB "${SSDS[0]}" /dev/zero'
}
tests/vm/run "$T"/{must-fail,must-warn,must-crash,must-hang,writes,finds-blank}.sh > "$T/out"
echo "status $?" >> "$T/out"

reported()
{
	cat "$T/out"
	grep -Eq "$1" "$T/out"
}

check 'harness: a failed command' reported '^not ok .* must-fail .*exit status 1'
check 'harness: a kernel warning' reported '^not ok .* must-warn .*WARNING: made up'
check 'harness: a crash' reported '^not ok .* must-crash .*the guest crashed'
check 'harness: a hang' reported '^not ok .* must-hang .*no result after'
check 'harness: stacks after a hang' grep -q 'task:sleep' "build/results/$(tools/kernels default)/must-hang/log"
check 'harness: goes on, with blank disks' reported '^2 passed, 4 failed'
check 'harness: exit status' reported '^status 1'
finish
