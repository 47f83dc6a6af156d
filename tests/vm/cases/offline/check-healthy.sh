# SPDX-License-Identifier: GPL-2.0
#
# ripplectl check finds nothing on a new array, nor after cleaning, power cuts,
# writes while degraded or a rebuild.
#
# backend: model
# variants: dual
# soak-variants: disk single double
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

modelctl soil seed=1
case $1 in
disk) create 1 3 pipeline=disk,width=1,k=4 --size=16M ;;
single) create 1 4 pipeline=single,width=2,k=2 --size=16M ;;
dual) create 2 4 pipeline=dual,width=2,k=2 --size=16M ;;
double) create 2 5 parity=2,width=2,k=2 --size=16M ;;
esac
survey
stop
assert_clean

say 'after cleaning'
assemble
book init
book fill
book run --seed=1 --bytes=48M --mix=random=6,small=4,discard,flush --max-request=512K
put drain 1
assert "$(get log_copy_bytes) > 0" 'bytes cleaned'
stop
assert_clean

for seed in 1 2 3; do
	say "after power cut $seed"
	assemble
	book verify --cut
	modelctl cut after=$((seed * 70)) hold=1 seed=$seed
	book run --seed=$((10 + seed)) --ops=100000 --cut
	power_cycle
	assert_clean
done

say 'degraded'
gone=${MEMBERS[-1]}
assemble_without "$gone"
book verify --cut
book run --seed=2 --bytes=16M
put drain 1
stop
assert_clean "${MEMBERS[@]:0:${#MEMBERS[@]}-1}"
assert_match "$(< "$T/check")" "Slot $((${#MEMBERS[@]} - 1)) .* no current member"

say 'rebuilt'
assemble_without "$gone"
modelctl soil "${NAME[$gone]}" seed=2
mdadm --quiet "$MD" --add "$gone"
wait_for 60 grep -qx 0 "$SYS/degraded"
stop
assert_clean
