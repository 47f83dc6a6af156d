# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the lives do to a system: in its chroot, and by booting it.

# SCSI targets: SSDs from 0, the array's hard disks from 16, four for stock levels from 24.
MEMBERS=(0 1 {16..22})
TARGETS=("${MEMBERS[@]}" {24..27})

# An emulated boot spends its time on what has nothing to do with disks, and must not be hurried.
# On a busy host the TSC may be calibrated many times too fast.
PARAMETERS=(console=ttyS0 root=/dev/vda rootfstype=ext4 rw panic=-1 oops=panic mitigations=off lsm=capability
	clearcpuid=rep_good clocksource=hpet no_timer_check init_on_alloc=0 norandmaps cryptomgr.notests fsck.mode=skip
	'modprobe.blacklist=floppy,ata_piix,ata_generic,kvm_amd,powernow_k8,i2c_piix4,sg,button,evdev,pcspkr'
	systemd.{show_status=0,service_watchdogs=0,default_{timeout_start,device_timeout}_sec=1h} udev.event_timeout=3600
	systemd.mask={systemd-{binfmt,journal-flush,logind,random-seed,sysctl},blk-availability,lvm2-monitor}.service
	systemd.mask={dev-{hugepages,mqueue},sys-{fs-fuse-connections,kernel-{config,debug}}}.mount)

# clone DIRECTORY [COMMIT]: the project as a user would get it.
clone()
{
	rm -rf "${ROOT:?}$1"
	git clone -q --no-checkout . "$ROOT$1"
	git -C "$ROOT$1" checkout -q --detach "$(git rev-parse "${2:-${REVISION:-HEAD}}")"
}

installed_packages()
{
	# shellcheck disable=SC2016 # dpkg-query's own variables
	in_root dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p' | sort
}

# installs_none REGEX COMMAND...: it installs no such package, removes none, and leaves /boot alone.
installs_none()
{
	installed_packages > "$T/packages"
	find "$ROOT/boot" -printf '%p %T@\n' > "$T/boot"
	in_root "${@:2}"
	installed_packages | comm -13 "$T/packages" - | not grep -E "^(linux-(image|binary|headers|modules)|grub|$1)"
	installed_packages | comm -23 "$T/packages" - | not grep .
	find "$ROOT/boot" -printf '%p %T@\n' | diff "$T/boot" -
}

blank_disks()
{
	rm -rf "$WORK/disks"
	mkdir "$WORK/disks"
	(cd "$WORK/disks" && truncate -s 256M "${TARGETS[@]}")
	# SSDs are smaller than hard disks, which a stock mdadm 4.4 refuses.
	truncate -s 192M "$WORK"/disks/{0,1}
	: > "$ROOT/etc/fstab"
	: > "$ROOT/test/sums"
	sed -i '/^ARRAY/d' "$ROOT/etc/mdadm/mdadm.conf"
}

# new_server SUITE
new_server()
{
	copy_base server "$1" "$IMAGE"
	in_root apt-get -q update
	mkdir -p "$ROOT"/{test/{tests/vm,disks},srv/array,boot/grub}
	echo server > "$ROOT/etc/hostname"
	printf '127.0.0.1 localhost\n192.0.2.1 server\n' > "$ROOT/etc/hosts"
	echo 'PROGRAM /usr/bin/logger' >> "$ROOT/etc/mdadm/mdadm.conf"
	rm -rf "$ROOT/var/log/journal"
	cp tests/vm/debian/guest.service "$ROOT/etc/systemd/system/"
	in_root systemctl enable guest.service
	in_root systemctl mask getty.target ldconfig.service e2scrub_reap.service \
		{apt-daily{,-upgrade},dpkg-db-backup,e2scrub_all,fstrim,man-db,mdcheck_start,ripple-trim,xfs_scrub_all}.timer
}

make_deb()
{
	clone /root/ripple
	installs_none 'qemu|dkms|fio|nbdkit|clang|lintian|shellcheck|sparse|busybox|linux-source' \
		make -C /root/ripple deb
}

# install_debs [DIRECTORY]
install_debs()
{
	in_root sh -c "apt-get -qy install ${1:-/root/ripple}/build/ripple-raid-*.deb"
	in_root mdadm --version 2>&1 | grep ripple
	in_root mdadm.distrib --version 2>&1 | not grep ripple
}

# release SERIES: the newest installed kernel whose name starts so.
release()
{
	printf '%s\n' "$ROOT/boot/vmlinuz-$1"* | sed 's|.*/vmlinuz-||' | sort -V | tail -n 1
}

# in_initramfs SERIES REGEX
in_initramfs()
{
	local list=lsinitramfs

	[ ! -e "$ROOT/usr/bin/dracut" ] || list=lsinitrd
	in_root $list "/boot/initrd.img-$(release "$1")" > "$T/initramfs"
	[ -s "$T/initramfs" ] || exit
	grep "$2" "$T/initramfs"
}

# boot SERIES STAGE[,STAGE...] [KERNEL_PARAMETERS]: run those stages of guest.sh.
# ABSENT names a target to leave out; the others then forget this boot.
boot()
{
	local release target args=(-device virtio-scsi-pci) log

	release=$(release "$1")
	log=$LOGS/$2-$release.console
	for target in "${TARGETS[@]}"; do
		[ "$target" != "${ABSENT:-}" ] || continue
		args+=(-drive "if=none,id=d$target,format=raw,cache=unsafe,discard=unmap,${ABSENT:+snapshot=on,}file=$WORK/disks/$target"
			-device "scsi-hd,drive=d$target,serial=d$target,scsi-id=$target,rotation_rate=$((target < 16 ? 1 : 7200))")
	done
	cp tests/vm/{lib.sh,scsi-trace.awk,debian/guest.sh} "$ROOT/test/tests/vm/"
	cp "$ROOT/boot/vmlinuz-$release" "$T/vmlinuz"
	cp "$ROOT/boot/initrd.img-$release" "$T/initrd"
	rm -f "$ROOT"/test/{passed,log}
	detach
	# checkarray leaves an array alone for its first two weeks.
	[[ $2 != *reboot ]] || args+=(-rtc "base=$(date -u -d '+20 days' +%FT%T)")
	[ ! -w /dev/kvm ] || ! grep -qwE 'vmx|svm' /proc/cpuinfo || args+=(-accel kvm)
	timeout --foreground $((900 * ${VM_TIME_FACTOR:-1})) qemu-system-x86_64 "${args[@]}" -accel tcg,thread=single \
		-nodefaults -display none -no-reboot -m 1536 -serial "file:$log" -kernel "$T/vmlinuz" -initrd "$T/initrd" \
		-append "${PARAMETERS[*]} stage=$2 ${3:-}" \
		-drive "if=virtio,format=raw,cache=unsafe,file=$IMAGE" -device virtio-rng-pci < /dev/null || true
	e2fsck -p "$IMAGE" || [ $? = 1 ]
	attach "$IMAGE"
	cat "$ROOT/test/log"
	[ -e "$ROOT/test/passed" ]
	not grep -aE '\] (WARNING:|BUG:|Call Trace:|INFO: task)' "$log"
	grep -a 'reboot: Restarting system' "$log"
}

# The shutdown has left no fault, and no journal record to replay.
left_clean()
{
	mount --bind "$WORK/disks" "$ROOT/test/disks"
	in_root ripplectl check --json "${MEMBERS[@]/#//test/disks/}" | tee "$T/check"
	umount "$ROOT/test/disks"
	jq -e '.complete and .fault_count == 0 and .journal_records == 0' "$T/check"
}

# create SERIES [STAGES]: as the admin guide has it.
create()
{
	blank_disks
	boot "$1" "${2:-create}"
	left_clean
	in_root update-initramfs -u -k all
}

# purge SERIES...
purge()
{
	local series

	in_root dpkg --purge ripple-raid-tools ripple-raid-dkms
	[ -z "$(in_root dpkg --verify mdadm)" ]
	in_root dpkg-divert --list | not grep mdadm
	for series; do
		not in_initramfs "$series" ripple
	done
	find "$ROOT"/{etc,usr,var/lib/dkms} -name '*ripple*' -o -name 'mdadm.distrib*' | not grep .
	in_root mdadm --version 2>&1 | not grep ripple
}

project_version()
{
	git show "${REVISION:-HEAD}:dkms.conf" | sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p'
}
