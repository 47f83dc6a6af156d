# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154,SC2034 # shares its variables with machine.sh
#
# "# backend: model" in a test: nbdkit serves its disks from the model.
# "# backend: model sabotage" also builds the driver that must fail.

nbdkit_pid=

model_drive()
{
	drive="file.driver=nbd,file.server.type=unix,file.server.path=$disk_dir/socket,file.export=$1"
}

backend_disk()
{
	model_drive "$1:$2:${1:0:3}"
}

# The control disk has a queue of its own, which held requests cannot fill.
backend_start()
{
	local plugin=$top/build/tests/model.so

	need nbdkit nbdkit
	[ -e "$plugin" ] || die "$plugin is not built." "Run 'make test-tools'."
	[ "${1:-}" != sabotage ] ||
		"$top/tests/vm/model/sabotage" "$release" "${module_root%/root}" >&2
	model_drive control
	qemu_args+=(-drive "if=virtio,format=raw,$drive")

	nbdkit --exit-with-parent --log=stderr -U "$disk_dir/socket" -P "$disk_dir/ready" "$plugin" \
		2> "$disk_dir/nbdkit.log" &
	nbdkit_pid=$!
	until [ -s "$disk_dir/ready" ]; do
		kill -0 $nbdkit_pid 2> /dev/null || die "nbdkit did not start." "$(< "$disk_dir/nbdkit.log")"
		sleep 0.05
	done
}

backend_stop()
{
	[ -n "$nbdkit_pid" ] || return 0
	kill -KILL "$nbdkit_pid" 2> /dev/null || true
	wait "$nbdkit_pid" 2> /dev/null || true
	nbdkit_pid=
}
