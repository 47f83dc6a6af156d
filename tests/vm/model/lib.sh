# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the tests use these variables
#
# What tests with "# backend: model" use in the guest, after tests/vm/lib.sh.
#
#   NAME    the model's name for each device: ${NAME[/dev/sdb]} may be hdd3

export MODEL_CONTROL=/dev/vda
# A discard would clear the garbage that tests put on the SSDs.
export MDADM_NO_DISCARD=1
declare -A NAME

# The SCSI layer's retries would hide passing faults from the array.
set_up_model()
{
	local i

	[ -e $MODEL_CONTROL ] || modprobe virtio_blk
	wait_for 10 test -e $MODEL_CONTROL
	modelctl reset
	for i in "${!SSDS[@]}"; do
		NAME[${SSDS[i]}]=ssd$i
	done
	for i in "${!DISKS[@]}"; do
		NAME[${DISKS[i]}]=hdd$i
	done
	for i in /sys/class/scsi_disk/0:*/max_retries; do
		echo 0 > "$i"
	done
}
set_up_model
trap 'modelctl clear; modelctl timing' EXIT

# field KEY TEXT: set REPLY to the sum of the numbers after KEY= in the text.
field()
{
	local word

	REPLY=0
	for word in $2; do
		[[ $word != "$1="* ]] || REPLY=$((REPLY + ${word#*=}))
	done
}

# model_count KEY [DISK...]: one of the model's counters, summed over the disks.
model_count()
{
	field "$1" "$(modelctl counters "${@:2}")"
	echo $REPLY
}

# save SLOT and load SLOT: the disks of a stopped array, and its ledger.
save()
{
	modelctl snapshot "$1"
	/run/busybox cp "$LEDGER" "$LEDGER.$1"
}

load()
{
	modelctl restore "$1"
	/run/busybox cp "$LEDGER.$1" "$LEDGER"
}

# power_cycle: stop the array and undo what followed the cut. Sets CUT to the
# model's account of it.
power_cycle()
{
	stop
	CUT=$(modelctl power-on)
}
