# SPDX-License-Identifier: GPL-2.0
#
# Read-only and auto-read-only assembly write nothing, even where a power cut
# has left a journal to replay, and still serve the flushed data.
#
# backend: model
# variants: clean cut
. tests/vm/lib.sh
. tests/vm/model/lib.sh

START_RO=/sys/module/md_mod/parameters/start_ro

# read_all STATE: and stay long enough for a periodic commit to show itself.
read_all()
{
	assert_eq "$(< $SYS/array_state)" "$1" 'the state'
	book verify --cut
	sleep 6
	stop
	assert_eq "$(io_count writes "${MEMBERS[@]}")" "$writes" 'the number of writes'
}

create 2 4
book init --size=32M
book run --seed=1 --bytes=24M
book flush
if [ "$1" = cut ]; then
	modelctl cut
	power_cycle
else
	stop
fi
writes=$(io_count writes "${MEMBERS[@]}")

say 'read-only'
assemble --readonly
refused 'Read-only|not permitted' put_data "$LEDGER" 0
read_all readonly

say 'auto-read-only'
echo 1 > $START_RO
assemble
read_all read-auto

say 'the first write ends it'
assemble
echo 0 > $START_RO
book run --seed=2 --bytes=4M
assert_match "$(< $SYS/array_state)" '^(clean|active)'

say 'there and back on a running array'
mdadm --readonly $MD
writes=$(io_count writes "${MEMBERS[@]}")
book verify
assert_eq "$(io_count writes "${MEMBERS[@]}")" "$writes" 'the number of writes'
mdadm --readwrite $MD
book run --seed=3 --bytes=4M
reassemble
book verify
