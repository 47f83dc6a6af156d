# SPDX-License-Identifier: GPL-2.0
#
# An array goes from the oldest kernel to the newest and back, written under each.
. tests/host-lib.sh

read -r oldest newest < <(tools/kernels ends)

# boots SERIES...: with the same disks.
boots()
{
	local series n=0

	KEPT_DISKS=$(mktemp -d -p "$T")
	export KEPT_DISKS TEST_LEDGER=
	for series; do
		n=$((n + 1))
		tests/vm/run -k "$series" "tests/vm/kept/kernel-change.sh:$n"
		TEST_LEDGER=$PWD/build/results/$(tools/kernels resolve "$series")/kernel-change:$n/ledger
	done
}

check "kernel change: $oldest to $newest and back" boots "$oldest" "$newest" "$oldest"
if [ -n "${SOAK:-}" ]; then
	check "kernel change: created under $newest" boots "$newest" "$oldest" "$newest"
fi
finish
