# SPDX-License-Identifier: GPL-2.0
#
# Power cuts leave torn and abandoned rows at the end of the log. If the SSDs
# die in the cut, each block has its drained version or a later one. If they die
# after recovery and a drain, it has exactly the version last seen.
#
# backend: model
# soak: only
# variants: dual
# soak-variants: disk single double
# timeout: 1800
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

case $1 in
disk) create 1 4 pipeline=disk,width=1,k=2 --size=12M ;;
single) create 1 4 pipeline=single,width=3,k=2 --size=12M ;;
dual) create 2 4 pipeline=dual,width=2,k=2 --size=12M ;;
double) create 2 5 parity=2,width=2,k=2 --size=12M ;;
esac
survey
book init
book fill
cuts=${TEST_CUTS:-4}
[ -z "$SOAK" ] || cuts=${TEST_CUTS:-60}

# No flushes, so the ledger holds the array to the last drain only.
write_until_cut()
{
	local drainer

	put drain 1
	book flush
	modelctl cut after=$((10 + $1 * 37 % 150)) 'hdd*' hold=1 seed="$1"
	rm -f "$T/done"
	until [ -e "$T/done" ]; do
		put drain 1
		sleep 0.1
	done &
	drainer=$!
	book run --seed="$1" --ops=100000 --mix=stream=2,random=4,small,discard --max-request=1M --cut
	touch "$T/done"
	wait $drainer
	power_cycle
}

for ((seed = ${TEST_SEED:-1}; cuts--; seed++)); do
	write_until_cut $seed
	if ((seed % 2)); then
		say "cut $seed takes the SSDs"
		lose_ssds_and_salvage
		book verify --cut
	else
		say "cut $seed, recovery, a drain, and then the SSDs go"
		assemble
		book verify --cut
		((seed % 4)) || book run --seed=$seed --ops=3 --mix=small
		put drain 1
		stop
		lose_ssds_and_salvage
		book verify
	fi
done
