# SPDX-License-Identifier: GPL-2.0
#
# An array that the first release made and filled is upgraded, grown under a mounted
# XFS, filled again, read with each member left out, and salvaged.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
# kernels: 6.1 6.12
. tests/vm/growth-lib.sh
. tests/vm/offline-lib.sh
. tests/vm/first-release-lib.sh

FILES=0

# Each file starts at another place in the data, so no two are alike.
contents()
{
	dd if="$T/data" bs=4M skip=$(($1 * 1000)) count=1 iflag=skip_bytes status=none
}

fill_xfs()
{
	while (($(df -B1 --output=avail "$T/mnt" | tail -n 1) > 5 * MiB)); do
		contents $FILES > "$T/$FILES"
		dd if="$T/$FILES" of="$T/mnt/$FILES" bs=1M oflag=direct status=none
		FILES=$((FILES + 1))
	done
	sync -f "$T/mnt"
}

compare()
{
	local n

	mount -o ro,norecovery "$MD" "$T/mnt"
	for ((n = 0; n < FILES; n++)); do
		cmp "$T/$n" "$T/mnt/$n"
	done
	umount "$T/mnt"
}

mkdir "$T/mnt"
random_file "$T/data" $((5 * MiB))
MEMBERS=("${SSDS[@]:0:2}" "${SMALL[@]:0:3}")
load_first_release
PATH=$FIRST_MDADM:$PATH create_on_members k=2
# The smallest that it supports would take minutes to fill.
mkfs.xfs -q --unsupported -d agcount=2 "$MD"
mount "$MD" "$T/mnt"
fill_xfs
old_files=$FILES
umount "$T/mnt"
stop
unload_ripple

assemble
mount "$MD" "$T/mnt"
assert_eq "$(get format_version)" 1 'the format'
ripplectl upgrade "$MD"
assert_eq "$(get format_version)" 2 'the format'
grow_by "${MEDIUM[0]}"
xfs_growfs "$T/mnt" > /dev/null
fill_xfs
assert "FILES >= $old_files + 3" 'the number of files'
umount "$T/mnt"
put drain 1
survey
stop

for member in "${MEMBERS[@]}"; do
	say "without $member"
	assemble_without "$member" --readonly
	compare
	stop
done
assert_clean
lose_ssds_and_salvage
xfs_repair -n "$MD" &> "$T/repair" || fail "$(< "$T/repair")"
compare
