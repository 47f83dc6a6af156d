# SPDX-License-Identifier: GPL-2.0
#
# A full array, overwritten three times at random, keeps every block: across a
# reassembly, and with each member left out. A variant is PIPELINE-SSDS-DISKS.
#
# variants: single-1-3
# soak-variants: disk-1-3 dual-2-5 disk-2-3 disk-1-5 disk-2-13 single-2-5 single-1-13 dual-2-3 dual-2-13
# timeout: 1800
. tests/vm/lib.sh

IFS=- read -r pipeline nr_ssds nr_disks <<< "$1"

# Free space on a used disk is not zeros, and parity must not count on it.
soil "${DISKS[@]:0:nr_disks}"
create "$nr_ssds" "$nr_disks" "pipeline=$pipeline"
book init
book fill
for pass in 1 2 3; do
	say "overwrite $pass"
	book run --seed=$pass --bytes="$(array_bytes)" \
		--mix=stream=1,random=8,small=8,fua=1,discard=2,zero=1,flush=1,read=2
done
reassemble
book verify
stop

# A lone SSD cannot be left out.
verify_without_each "${MEMBERS[@]:nr_ssds == 1}"
