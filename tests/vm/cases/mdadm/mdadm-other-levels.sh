# SPDX-License-Identifier: GPL-2.0
#
# With the other levels, the patched mdadm says and does what the unpatched one does.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

# life MDADM LEVEL: a transcript, failures included.
life()
{
	local devices=("${DISKS[@]:0:4}")

	blank "${DISKS[@]:0:5}"
	set +e
	trap - ERR
	$1 --create $MD --level="$2" --raid-devices=4 --spare-devices=1 missing "${SSDS[@]}" /dev/null
	$1 --create $MD --run --level="$2" --raid-devices=4 --assume-clean \
		--uuid=1:2:3:4:5:6:7:8:9:a:b:c:d:e:f:0:1:2:3:4:5:6:7:8:9:a:b:c:d:e:f:0 "${devices[@]}"
	$1 --detail $MD
	$1 --query $MD
	$1 $MD --add "${DISKS[4]}"
	$1 --grow $MD --size=32M
	$1 --stop $MD
	$1 --examine "${DISKS[1]}" "${DISKS[4]}"
	$1 --assemble $MD --force --readonly --update=resync "${devices[@]:1}"
	$1 --detail --test --brief $MD
	echo "status $?"
	$1 --stop $MD
	return 0
}

steady()
{
	grep -vE 'Time :|Checksum|Device UUID|Events|^ +State :'
}

for level in 0 5; do
	life mdadm-stock $level 2>&1 | steady > "$T/stock"
	life mdadm $level 2>&1 | steady > "$T/patched"
	assert_match "$(< "$T/stock")" "Raid Level : raid$level.*Array State : AAAA"
	diff "$T/stock" "$T/patched"
done
