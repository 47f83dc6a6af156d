# SPDX-License-Identifier: GPL-2.0
#
# The README's two commands on systems that have nothing but make, and on a server,
# whose /boot they leave alone. Of the guest tests, which `make test` has run on
# this machine already, a few show that the other release's QEMU and programs serve.
# shellcheck disable=SC2034 # run reads STEPS
STEPS=(demo_12 test_12 demo_13 test_13 server_12 server_13)
BOOTS='dracut|.*initramfs'

demo()
{
	copy_base minimal "$1" "$IMAGE"
	in_root apt-get -q update
	in_root apt-get -qy --no-install-recommends install make
	clone /root/ripple
	installs_none "$BOOTS|clang|lintian|linux-source" make -C /root/ripple demo | tee "$T/log"
	grep 'fio read back what it wrote' "$T/log"
}

tests()
{
	installs_none "$BOOTS" make -C /root/ripple prepare
	# ASan will not run behind eatmydata's library.
	# shellcheck disable=SC2016 # for the shell in the chroot
	in_root env -u LD_PRELOAD -C /root/ripple bash -c 'status=0
		tests/lint || status=1
		make unit || status=1
		for script in tests/host/*.sh; do
			bash "$script" || status=1
		done
		for series in $(tools/kernels ends); do
			tests/vm/run -k "$series" "$@" || status=1
		done
		exit $status' - filesystem:xfs mdadm-create sleep-stop-start
}

server()
{
	copy_base server "$1" "$IMAGE"
	in_root apt-get -q update
	in_root apt-get -qy install busybox "${@:2}"
	clone /root/ripple
	installs_none "$BOOTS" make -C /root/ripple deps
}

step_demo_12() { demo bookworm; }
step_test_12() { tests; }
step_demo_13() { demo trixie; }
step_test_13() { tests; }
step_server_12() { server bookworm; }
step_server_13() { server trixie dracut; }
