# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034 # shares its variables with run
#
# The test machine, seen from the host. Its first serial port is the console,
# and takes the tests' output too; on the second, guest.sh is given a test's
# name and answers with the verdict.

BOOT_MODULES='virtio_pci 9pnet_virtio 9p overlay virtio_scsi sd_mod'
BOOT_TIMEOUT=180

booted='' qemu_pid=''

# Disks are sparse files. NAME/backend.sh replaces these three functions; it may
# also add to qemu_args. $disk_dir lasts for one boot.
file_backend()
{
	# backend_disk NAME SIZE: set drive to what -drive needs to find the disk.
	# NAME is ssd0, ssd1, ... or hdd0, hdd1, ...
	backend_disk()
	{
		truncate -s "$2" "$disk_dir/$1"
		drive="file=$disk_dir/$1,cache=unsafe"
	}
	# backend_start ARG...: called after every backend_disk, before QEMU starts.
	backend_start() { :; }
	# backend_stop: called once QEMU is gone.
	backend_stop() { :; }
}

find_kernel()
{
	if [ -d "$1" ] && [ -e "$1/include/config/kernel.release" ]; then
		release=$(< "$1/include/config/kernel.release")
		image=$(readlink -f "$1/arch/x86/boot/bzImage")
		module_root=$(readlink -f "$1")/root
		config=$1/.config
	else
		release=$("$top/tools/kernels" resolve "${1:-$("$top/tools/kernels" default)}")
		module_root=$("$top/tools/kernels" root "$release")
		image=$("$top/tools/kernels" image "$release" "$module_root")
		config=$module_root/lib/modules/$release/build/.config
	fi
	[ -r "$image" ] ||
		die "cannot read the image of Linux $release." \
		    "Run 'tests/vm/kernels/fetch SERIES', or choose a kernel with -k."

	# An emulated CPU takes seconds to unpack a kernel.
	if grep -qs '^CONFIG_PVH=y' "$config"; then
		unpack "$image" > "$tmp/vmlinux"
		image=$tmp/vmlinux
	fi
}

# A guest of another architecture has programs of its own; see kernels/arm64.
find_programs()
{
	if [[ $release = *-arm64 ]]; then
		qemu='qemu-system-aarch64' tools=$top/build/arm64
		guest_root=$tools/root
		busybox=$guest_root/bin/busybox
		need $qemu qemu-system-arm
	else
		qemu='qemu-system-x86_64' tools=$top/build guest_root=
		busybox=$top/build/kernels/busybox/bin/busybox
		[ -e "$busybox" ] || busybox=$(command -v busybox) || true
		need $qemu qemu-system-x86
	fi
	[ -e "$busybox" ] || die "the guest has no busybox." "Run 'make prepare', or tests/vm/kernels/arm64."
}

make_initrd()
{
	local root=$tmp/initrd module

	mkdir -p "$root"/{bin,modules}
	cp "$busybox" "$root/bin/"
	cp "$top/tests/vm/init" "$root/"
	touch "$root/modules/order"
	if [ -d "$module_root/lib/modules/$release" ]; then
		# shellcheck disable=SC2086 # a list
		modprobe -C /dev/null -d "${module_root:-/}" -S "$release" -a --show-depends $BOOT_MODULES |
			awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
			while read -r module; do
				unpack "$module" > "$root/modules/${module##*/}.elf"
				echo "${module##*/}.elf" >> "$root/modules/order"
			done
	fi
	{
		printf 'export %s=%q\n' TOP "$top" TOOLS "$tools" GUEST_ROOT "$guest_root" \
			MODULE_ROOT "$module_root" SOAK "$soak"
		for module in "${!TEST_@}"; do
			printf 'export %s=%q\n' "$module" "${!module}"
		done
	} > "$root/environment"
	(cd "$root" && find . | cpio -o -H newc --quiet) > "$tmp/initrd.cpio"
}

machine_prepare()
{
	local parent=$top/build

	PATH=$PATH:/usr/sbin:/sbin
	need cpio cpio

	mkdir -p "$parent"
	if [ -w /dev/shm ] && [ "$(df --output=avail -BG /dev/shm | tr -dc 0-9)" -ge 6 ]; then
		parent=/dev/shm
	fi
	tmp=$(mktemp -d "$parent/ripple-vm.XXXXXX")
	trap 'machine_stop; rm -rf "$tmp"' EXIT
	trap 'exit 130' INT TERM HUP
	console=$tmp/console
	disk_dir=$tmp/disks

	find_kernel "$1"
	find_programs
	make_initrd
	results=$top/build/results/$release
	mkdir -p "$results"

	accel=tcg
	if [[ -z $guest_root && -w /dev/kvm ]] && grep -qwE 'vmx|svm' /proc/cpuinfo; then
		accel=kvm
	fi
	accel=${VM_ACCEL:-$accel}
}

# The guest tells the kinds apart by SCSI target: SSDs from 0, hard disks from 16.
add_disks()
{
	local word kind count name drive block=512 physical=4096 fua=off
	local -A next=([ssd]=0 [hdd]=0) target=([ssd]=0 [hdd]=16) rpm=([ssd]=1 [hdd]=7200)

	for word; do
		if [[ $word =~ ^block=(512|4096)$ ]]; then
			block=${BASH_REMATCH[1]}
			continue
		fi
		if [[ $word =~ ^fua=(on|off)$ ]]; then
			fua=${BASH_REMATCH[1]}
			continue
		fi
		[[ $word =~ ^(ssd|hdd)=([0-9]+)x([0-9]+[KMGT]?)$ ]] ||
			die "cannot understand '$word' in a test's disks; write ssd=2x128M or hdd=13x1G."
		kind=${BASH_REMATCH[1]}
		for ((count = BASH_REMATCH[2]; count > 0; count--)); do
			name=$kind${next[$kind]}
			backend_disk "$name" "${word##*x}"
			qemu_args+=(-drive "if=none,id=$name,format=raw,discard=unmap,werror=report,rerror=report,$drive"
				-device "scsi-hd,drive=$name,serial=$name,scsi-id=$((${target[$kind]} + ${next[$kind]})),rotation_rate=${rpm[$kind]},logical_block_size=$block,physical_block_size=$physical,dpofua=$fua")
			next[$kind]=$((${next[$kind]} + 1))
		done
	done
}

launch()
{
	local disks memory cpus append backend own_accel serial=(-serial "file:$console" -serial stdio)

	IFS='|' read -r disks memory cpus append backend own_accel <<< "$1"
	read -ra disks <<< "$disks"
	if grep -qs '^CONFIG_KASAN=y' "$config"; then
		# Shadow memory, quarantine and the other checkers' tables.
		memory=$((memory * 5 / 4 + 256))
		# Under the checkers, ACPI's routing of interrupts takes minutes.
		append+=' pci=noacpi'
	fi
	read -ra backend <<< "$backend"

	if [ -n "$guest_root" ]; then
		qemu_args=(-accel 'tcg,thread=single' -machine virt -cpu cortex-a53)
		append+=' norandmaps'
		# The board has one serial port of its own, which would have another name.
		serial=(-chardev "file,id=console,path=$console" -device 'pci-serial,chardev=console'
			-chardev 'stdio,id=control' -device 'pci-serial,chardev=control')
	elif [ "${own_accel:=$accel}" = kvm ]; then
		qemu_args=(-accel kvm -cpu host)
	else
		# QEMU computes the crc32 instruction a bit at a time and runs string
		# instructions an element at a time: the kernel's plain C is quicker.
		# With a thread for each CPU, QEMU 7.2 can run a stale translation of
		# code that the kernel is patching, which ends in an int3 oops.
		# A program at a new address would be translated anew each time it runs.
		qemu_args=(-accel 'tcg,thread=single' -cpu qemu64)
		append+=' clearcpuid=rep_good tsc=reliable no_timer_check norandmaps'
		# Where every instruction takes a nanosecond, crc32 is as cheap as on a server.
		[ "$own_accel" != icount ] || qemu_args+=(-icount shift=0 -cpu Westmere)
	fi
	append+=' console=ttyS0 quiet oops=panic panic=-1 sysrq_always_enabled mitigations=off'
	append+=" init_on_alloc=0 cryptomgr.notests printk.time=1 printk.devkmsg=on ${VM_APPEND:-}"
	qemu_args+=(-nodefaults -display none -no-reboot -m "$memory" -smp "$cpus"
		-kernel "$image" -initrd "$tmp/initrd.cpio" -append "$append"
		"${serial[@]}" -monitor "pipe:$tmp/monitor"
		-virtfs 'local,path=/,mount_tag=root,security_model=none,readonly=on,multidevs=remap'
		-virtfs "local,path=$results,mount_tag=results,security_model=none"
		-device virtio-rng-pci -device virtio-scsi-pci)

	mkdir "$disk_dir"
	file_backend
	# shellcheck source=/dev/null
	[ ${#backend[@]} = 0 ] || . "$top/tests/vm/${backend[0]}/backend.sh"
	add_disks "${disks[@]}"
	backend_start "${backend[@]:1}"

	: > "$console"
	: > "$tmp/monitor.out"
	mkfifo "$tmp"/{monitor.in,to-guest,from-guest}
	"$qemu" "${qemu_args[@]}" <> "$tmp/to-guest" > "$tmp/from-guest" 2> "$tmp/qemu.log" &
	qemu_pid=$!
	exec {to_guest}<> "$tmp/to-guest" {from_guest}< "$tmp/from-guest" {monitor}<> "$tmp/monitor.in"
}

# machine_start MACHINE: on success, booted is MACHINE.
machine_start()
{
	launch "$1"
	if machine_read $((BOOT_TIMEOUT * ${VM_TIME_FACTOR:-1})) && [ "$reply" = ready ]; then
		booted=$1
	elif [ "$accel" = kvm ] && [ -z "${VM_ACCEL:-}" ]; then
		echo "KVM does not work here; emulating instead." >&2
		machine_stop
		accel=tcg
		machine_start "$1"
	fi
}

machine_stop()
{
	if [ -n "$qemu_pid" ]; then
		kill -KILL "$qemu_pid" 2> /dev/null || true
		wait "$qemu_pid" 2> /dev/null || true
		exec {to_guest}>&- {from_guest}<&- {monitor}>&-
	fi
	[ ! -d "$disk_dir" ] || backend_stop
	rm -rf "$disk_dir" "$tmp"/{monitor.in,to-guest,from-guest}
	booted='' qemu_pid=''
}

machine_send()
{
	echo "$1" >&"$to_guest"
}

# machine_read SECONDS: set reply. Fails with 1 if the guest is gone, and with
# more if it is silent.
machine_read()
{
	read -r -t "$1" -u "$from_guest" reply
}

# Blocked tasks, busy CPUs, then every task. The keyboard works when no process does.
machine_dump_tasks()
{
	local key size

	for key in 9 w l t; do
		echo "sendkey alt-sysrq-$key" >&"$monitor"
		for _ in {1..20}; do
			size=$(stat -c %s "$console")
			sleep 1
			[ "$size" != "$(stat -c %s "$console")" ] || break
		done
	done
}
