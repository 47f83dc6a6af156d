# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the tests use these variables
#
# A power cut in each phase of an array's life. Every cut_PHASE finds the array
# whole and running, and leaves it so, recovered and verified.
. tests/vm/model/array.sh

PHASES=(stream small discard group cleaning checkpoint bank recovery degraded drain stop rebuild
	pin concentrate width)
EVERYTHING=stream=2,random=6,small=8,fua,discard,zero,flush=2,read=2
declare -A LANDED

# begin_episode SHAPE SEED: a new array of seeded geometry, whose log has lapped.
begin_episode()
{
	local disks layout size=12M

	RANDOM=$2
	disks=$((5 + RANDOM % 2))
	layout=width=$((1 + RANDOM % 3)),k=$((1 + RANDOM % 2))
	# Only an array that is larger than its stage can fill the stage.
	[[ -z $SOAK || $(($2 % 7)) != 6 ]] || size=60M
	say "seed $2: $1, $disks disks of $size, $layout"
	create_shape "$1" "$disks" "$layout" "$size"
	modelctl timing jitter_us=$((RANDOM % 2 * 3000))
	book init --seed="$2"
	book fill
	book run --seed="$RANDOM" --mix=discard=2,random --ops=$((10 + RANDOM % 40))
}

# arm [MODELCTL_ARGUMENT...]
arm()
{
	modelctl cut hold=1 seed=$RANDOM "$@"
}

# work MIX [OPTION...]: until the cut.
work()
{
	book run --cut --seed=$RANDOM --mix="$1" --ops=2000 --bytes=96M \
		--jobs=$((1 << RANDOM % 3)) --max-request=$((256 << RANDOM % 3))K "${@:2}"
}

# Promise 2, for members that die in the cut. What this recovery writes is undone.
check_dying()
{
	say "members die in the cut: ${GONE[*]}"
	save 1
	assemble_without "${GONE[@]}"
	book verify --cut
	stop
	load 1
}

# What recovery has shown is what it shows again once members are gone.
check_later_loss()
{
	say "members die after recovery: ${GONE[*]}"
	stop
	verify_without "${GONE[@]}"
	assemble
}

# recover [DEVICE...]: those members had failed before the cut, or not been rebuilt.
recover()
{
	local later=$(($# == 0 && RANDOM % 3 == 0))

	frontier
	power_cycle
	(($# == 0)) || modelctl clear
	say "$CUT, near bank $BANK, band $FIRST, row $ROW"
	[[ $CUT != triggered=1* ]] || LANDED[$PHASE]=1
	choose_gone "$PARITY" "$@"
	((later)) || check_dying
	if (($#)); then
		assemble --run
	else
		assemble
		assert_degraded 0
		sync_is_idle || fail 'a resync follows the cut'
	fi
	book verify --cut
	((!later)) || check_later_loss
	make_whole
}

cut_stream()
{
	arm after=$((RANDOM % 150))
	work stream=$((2 + RANDOM % 10)),flush
	recover
}

cut_small()
{
	arm after=$((RANDOM % 300))
	work small=10,fua,flush,read --hot=50
	recover
}

cut_discard()
{
	arm after=$((RANDOM % 150))
	work discard=3,zero=3,stream,random=2,small=2,flush=2
	recover
}

# In a full array, overwrites in random places leave live chunks in every bank.
cut_cleaning()
{
	local copied

	book fill
	copied=$(get log_copy_bytes)
	for _ in {1..40}; do
		book run --seed=$RANDOM --mix=random --bytes=8M --max-request=1M
		[ "$(get log_copy_bytes)" = "$copied" ] || break
	done
	assert "$(get log_copy_bytes) > copied" 'cleaning copies'
	arm 'hdd*' flushes=0 after=$((RANDOM % 40)) then=$((RANDOM % 10))
	work random=20,small=4,discard,flush=2
	recover
}

# arm_at_band_end DISKS: shortly after the last row of a band is sent to one of them.
arm_at_band_end()
{
	# shellcheck disable=SC2086 # a range is several words
	arm "$1" ${AT[band_ends]} flushes=0 after=$((RANDOM % 3)) then=$((RANDOM % 24))
}

cut_group()
{
	arm_at_band_end 'hdd[01]'
	work stream=8,random=2,small=2,flush
	recover
}

# The last disk has the last data band, or parity.
cut_bank()
{
	arm_at_band_end "${NAME[${MEMBERS[-1]}]}"
	work stream=8,random=2,small=2,discard,flush
	recover
}

# shellcheck disable=SC2086 # a range is two words
cut_checkpoint()
{
	local part=table

	((RANDOM % 3)) || part=checkpoint0
	arm 'ssd*' ${AT[$part]} flushes=0 after=0 then=$((RANDOM % 20))
	work fua=40,small=4,random,zero --jobs=2
	recover
}

# A first cut leaves a journal to replay. Two more come while that is done.
cut_recovery()
{
	arm after=$((20 + RANDOM % 200))
	work $EVERYTHING
	for _ in 1 2; do
		power_cycle
		modelctl cut seed=$RANDOM after=$((RANDOM % 30))
		assemble
	done
	recover
}

cut_drain()
{
	book run --seed=$RANDOM --mix=small=8,random=2,zero,flush --ops=100 --max-request=256K
	modelctl cut seed=$RANDOM after=$((RANDOM % 30))
	put drain 1
	recover
}

cut_stop()
{
	book run --seed=$RANDOM --mix=$EVERYTHING --ops=50 --max-request=1M
	modelctl cut seed=$RANDOM after=$((RANDOM % 30))
	recover
}

# The cut comes while the array takes note of a failure, or some time after.
cut_degraded()
{
	local victim

	choose_gone 1
	victim=${GONE[0]}
	say "$victim fails"
	if ((RANDOM % 2)); then
		modelctl fault vanish "${NAME[$victim]}" after=$((RANDOM % 8))
	else
		stop
		assemble_without "$victim"
	fi
	arm after=$((RANDOM % (RANDOM % 2 ? 100 : 400)))
	work $EVERYTHING
	recover "$victim"
}

# The rebuild is held back until the cut is armed.
cut_rebuild()
{
	local victim

	choose_gone 1
	victim=${GONE[0]}
	say "$victim is replaced"
	mdadm --quiet "$MD" --fail "$victim"
	book run --seed=$RANDOM --mix=$EVERYTHING --ops=20 --max-request=1M
	echo frozen > "$SYS/sync_action"
	replace_missing
	arm "${NAME[$victim]}" after=$((RANDOM % 40)) then=$((RANDOM % 10))
	echo idle > "$SYS/sync_action" &
	work $EVERYTHING
	wait $!
	recover "$victim"
}

# Heads are copied, and copied again as writes replace them. Only a discard ends a pin.
# shellcheck disable=SC2086 # a range is two words
cut_pin()
{
	local offset pins

	put unpin all
	for offset in 0 3 6; do
		pin_range $((offset * MiB + RANDOM % 64 * 4096)) $((2 * MiB)) $((MiB + RANDOM % 64 * 4096))
	done
	pins=$(cut -c -67 "$SYS/ripple/pins")
	reread 3 $((9 * MiB)) "$MiB"
	arm 'ssd*' ${AT[shelf]} flushes=0 after=$((RANDOM % 6)) then=$((RANDOM % 40))
	work random=6,small=4,flush,read=2 --hot=60
	recover
	assert_eq "$(cut -c -67 "$SYS/ripple/pins")" "$pins" 'the list of pins'
}

# The array is emptied first, since a run needs free banks.
cut_concentrate()
{
	/run/busybox blkdiscard "$MD"
	book init --seed=$RANDOM
	book run --seed=$RANDOM --mix=random --bytes=12M --max-request=1M
	put drain 1
	reread 2 0 $((3 * MiB))
	arm 'hdd*' flushes=0 after=$((RANDOM % 24)) then=$((RANDOM % 10))
	put concentrate start &
	work random,small=4,flush,read=8 --hot=50
	wait $!
	recover
}

cut_width()
{
	local width=$((RANDOM % (BANDS + 1)))

	put width "${width/#0/auto}"
	arm_at_band_end 'hdd*'
	work stream=8,random=2,small=2,flush
	recover
}

# cut_in PHASE
cut_in()
{
	PHASE=$1
	say "cut in phase $PHASE"
	"cut_$PHASE"
}
