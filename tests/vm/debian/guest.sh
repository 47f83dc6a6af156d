# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2317 # the stages are called by name
#
# What the administrator does and sees in each boot of the Debian server.
udevadm settle --timeout=3600
. tests/vm/lib.sh

MOUNT=/srv/array
MEMBERS=("${SSDS[@]}")
HARD=()
for index in {0..6}; do
	HARD+=(${DISKS[index]:+"${DISKS[index]}"})
done
MEMBERS+=("${HARD[@]}")
OTHERS=("${DISKS[8]}" "${DISKS[9]}" "${DISKS[10]}" "${DISKS[11]}")

# add_files NAME: unsynced, so that the shutdown must save them.
add_files()
{
	local name=$MOUNT/$1-$SRANDOM

	random_file "$name.large" $((24 * MiB))
	echo "$1" > "$name.small"
	md5sum "$name".* >> /test/sums
}

assert_files()
{
	wait_for 600 mountpoint -q $MOUNT
	assert_eq "$(< $SYS/level)" ripple
	md5sum --quiet -c /test/sums
}

# The driver asks a disk whether its stop worked, and calls it in standby only then.
all_stopped()
{
	local disk

	for disk in "${HARD[@]}"; do
		[[ $(trace_show "$disk" | grep -v REQUEST_SENSE | tail -n 1) = *STOP* ]] || return
	done
	! grep -qvx standby "$SYS"/dev-*/spindown/state
}

# assert_sleep SECONDS COMMAND...: the disks stop, and neither that time nor the command reaches them.
assert_sleep()
{
	trace_start
	ripplectl set idle_timeout=1h
	ripplectl wake
	ripplectl set idle_timeout=5s
	wait_for 600 all_stopped
	trace_show "${HARD[0]}"
	trace_start
	"${@:2}"
	sleep "$1"
	assert_eq "$(trace_show "${HARD[@]}")" '' 'what reached the stopped disks'
}

stage_stock_levels()
{
	local level

	for level in linear 0 1 4 6 10 5; do
		# Debian 13's kernel has no such level.
		[ $level != linear ] || grep -q ^CONFIG_MD_LINEAR= "/boot/config-$(uname -r)" || continue
		say "stock level $level"
		# shellcheck disable=SC2046 # an option or none
		mdadm --create /dev/md1 --quiet --run --level=$level --raid-devices=4 \
			$([[ $level = linear || $level = 0 ]] || echo --size=8M) "${OTHERS[@]}"
		echo "level $level" | dd of=/dev/md1 conv=fsync status=none
		mdadm --wait /dev/md1 || true
		udevadm settle
		wait_for 10 mdadm --quiet --stop /dev/md1
	done
	# From now on only the Ripple array can be what starts the monitor, or is checked.
	mdadm --zero-superblock "${OTHERS[@]}"
}

stage_create()
{
	[ ! -e /sys/module/ripple_raid ]
	mdadm --create $MD --level=ripple --raid-devices=9 "${MEMBERS[@]}" < /dev/null
	mkfs.xfs -q $MD
	mdadm --detail --brief $MD >> /etc/mdadm/mdadm.conf
	echo "UUID=$(blkid -o value -s UUID $MD) $MOUNT xfs noatime,discard,nofail,x-systemd.device-timeout=1h 0 0" >> /etc/fstab
	mount $MOUNT
	ripplectl set max_starts_per_day=0
	add_files create
}

routine()
{
	ripplectl status
	ripplectl doctor
	mdadm --detail $MD
	systemctl restart mdmonitor
	systemctl start mdmonitor-oneshot || true
	run-parts --regex=mdadm /etc/cron.daily
	lsblk --fs
	sync
}

stage_early()
{
	say 'the initramfs assembled the array'
	# systemd names its version as it starts, the last time in the real root.
	dmesg | grep -E 'md0: detected capacity change|systemd\[1\]: systemd [0-9]' | tee "$T/boot"
	assert_match "$(tail -n 2 "$T/boot")" 'md0: detected capacity change.*systemd\[1\]'
}

stage_reboot()
{
	assert_files
	assert_eq "$(ripplectl get max_starts_per_day)" 0
	systemctl is-active mdmonitor systemd-udevd cron

	say 'the monthly check'
	if [ -e /etc/cron.d/mdadm ]; then
		/usr/share/mdadm/checkarray --cron --all --idle --quiet
	else
		systemctl start --no-block mdcheck_start.service
	fi
	wait_for 600 eval 'dmesg | grep -E "md0: (data-)?check done"'
	systemctl stop mdcheck_start.service
	assert_eq "$(< $SYS/mismatch_cnt)" 0

	say 'an idle array sleeps'
	assert_sleep 70 routine
	add_files reboot
}

gluster_routine()
{
	gluster volume status vol detail
	df /mnt
	ls -l /mnt
}

stage_gluster()
{
	assert_files
	ip address add 192.0.2.1/32 dev lo
	systemctl start glusterd
	mkdir $MOUNT/brick
	gluster volume create vol server:$MOUNT/brick
	gluster volume start vol
	mount -t glusterfs server:/vol /mnt
	random_file "$T/file" $((24 * MiB))
	cp "$T/file" /mnt/file
	sync /mnt/file
	cmp "$T/file" $MOUNT/brick/file
	umount /mnt
	mount -t glusterfs server:/vol /mnt
	cmp "$T/file" /mnt/file

	say 'an idle volume sleeps through three of its health checks'
	wait_for 90 test -e $MOUNT/brick/.glusterfs/health_check
	assert_sleep 0 stat -c %y $MOUNT/brick/.glusterfs/health_check
	written=$(get write_bytes)
	gluster_routine
	sleep 100
	assert_eq "$(trace_show "${HARD[@]}")" '' 'what reached the stopped disks'
	assert "$(get write_bytes) > written" 'the health checks write'
	say "they wrote $(($(get write_bytes) - written)) bytes"
	umount /mnt
	gluster --mode=script volume stop vol
}

stage_files()
{
	assert_files
	ripplectl doctor
	add_files files
}

grub_finds_kernel()
{
	rm -f /boot/grub/grub.cfg
	update-grub
	grep -E "linux.*/vmlinuz-$(uname -r | tr + .) root=" /boot/grub/grub.cfg
}

# boot_on DEVICE GRUB_MODULE
boot_on()
{
	mkfs.ext4 -q "$1"
	mount "$1" /mnt
	cp -a /boot/{grub,vmlinuz-*} /mnt
	umount /mnt
	mount "$1" /boot
	grub_finds_kernel
	grep -m 1 "insmod $2" /boot/grub/grub.cfg
	umount /boot
}

# To find a /boot on md or LVM, GRUB reads every disk, and meets a level that it does not know.
stage_grub()
{
	assert_files
	refused 'Unsupported RAID level: -77' grub-probe $MOUNT
	say '/boot on a plain disk'
	grub_finds_kernel

	say '/boot on RAID1'
	mdadm --create /dev/md1 --quiet --run --assume-clean --level=1 --raid-devices=2 "${OTHERS[@]:0:2}"
	boot_on /dev/md1 mdraid1x
	wait_for 10 mdadm --quiet --stop /dev/md1

	say '/boot on LVM'
	vgcreate system "${OTHERS[2]}"
	lvcreate --name boot --extents 100%FREE system
	boot_on /dev/system/boot lvm
	vgremove --yes system
	wipefs --quiet --all "${OTHERS[@]}"
}

# use_tools RIPPLECTL MDADM
use_tools()
{
	local command

	for command in status why energy metrics get drain wake 'sleep --dry-run' 'set max_spin_ups=3'; do
		say "$1 $command"
		# shellcheck disable=SC2086 # a command and its operands
		"$1" $command || [[ $? = 1 && $command = sleep* ]]
	done
	"$2" --detail $MD | grep 'Raid Level : ripple'
}

# A file a second, each flushed, for as long as the upgrade takes.
keep_writing()
{
	local n=0

	while [ ! -e "$T/upgraded" ]; do
		random_file "$T/piece" $((64 * KiB))
		dd if="$T/piece" of=$MOUNT/piece.$((++n)) conv=fsync status=none
		echo "$(md5sum < "$T/piece" | cut -d' ' -f1)  $MOUNT/piece.$n" >> /test/sums
		sleep 1
	done
}

# systemd has no unit for a line that fstab got in this boot.
mount_again()
{
	udevadm settle --timeout=3600
	mount $MOUNT
}

stage_upgrade()
{
	local writer new

	assert_files
	cp /sbin/{ripplectl,mdadm} /test/
	keep_writing &
	writer=$!
	# Emulated, these two take many minutes. The host runs them afterwards.
	mkdir "$T/bin"
	ln -s /bin/true "$T/bin/depmod"
	ln -s /bin/true "$T/bin/update-initramfs"
	# The chroot's policy would keep the monitor from being restarted.
	mount --bind /bin/true /usr/sbin/policy-rc.d
	PATH=$T/bin:$PATH dpkg -i /root/ripple/build/ripple-raid-*.deb
	umount /usr/sbin/policy-rc.d
	touch "$T/upgraded"
	wait $writer
	assert_files
	cmp /sbin/mdadm "/proc/$(systemctl show --value -p MainPID mdmonitor)/exe"
	new=$(modinfo -F version ripple-raid)

	say 'new tools, and the old module'
	assert_eq "$(< /sys/module/ripple_raid/version)" 0.1.0
	use_tools ripplectl mdadm
	refused "0.1.0 is loaded, but this is ripplectl $new.*reboot" ripplectl doctor
	umount $MOUNT
	mdadm --stop $MD
	mdadm --assemble --scan
	mount_again
	assert_files

	say 'old tools, and the new module'
	umount $MOUNT
	mdadm --stop $MD
	modprobe -r ripple-raid
	/test/mdadm --assemble --scan
	assert_eq "$(< /sys/module/ripple_raid/version)" "$new"
	mount_again
	assert_files
	use_tools /test/ripplectl /test/mdadm
	refused "$new is loaded, but this is ripplectl 0.1.0" /test/ripplectl doctor
	add_files upgrade
}

stage_locked_down()
{
	! mountpoint -q $MOUNT || fail 'the module was loaded'
	refused 'Secure Boot.*mokutil --import' ripplectl doctor
	mdadm --stop --scan
	refused 'Secure Boot.*mokutil --import' mdadm --assemble $MD "${MEMBERS[@]}"

	say 'a kernel without the module'
	mkdir "$T/modules"
	mount --bind "$T/modules" "/lib/modules/$(uname -r)"
	refused 'headers are missing.*apt-get install linux-headers' ripplectl doctor
	touch "$T/modules"/modules.{order,builtin,builtin.modinfo}
	depmod
	refused 'not installed for kernel.*dkms' mdadm --assemble $MD "${MEMBERS[@]}"
	# udev may still be loading a module from there.
	umount --lazy "/lib/modules/$(uname -r)"
}

stage_pulled()
{
	assert_eq ${#HARD[@]} 6
	assert_files
	refused 'degraded.*Slot 3 has no working disk' ripplectl status
	wait_for 600 eval 'journalctl | grep DegradedArray'
	random_file "$T/file" $((4 * MiB))
	cp "$T/file" $MOUNT
	umount $MOUNT
	mount $MOUNT
	cmp "$T/file" $MOUNT/file
}

mkdir -p "$T"
trap '[ $? = 0 ] || { cat /proc/mdstat; journalctl -n 25; }' EXIT
for stage in $(grep -oP 'stage=\K\S+' /proc/cmdline | tr , ' '); do
	"stage_$stage"
done
# With a short timeout, disks would stop during the next boot, and udev would wake them.
[ ! -d $SYS/ripple ] || ripplectl set idle_timeout=10m
touch /test/passed
