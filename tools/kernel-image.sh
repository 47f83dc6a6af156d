# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# Reading kernel images and modules. The caller sets tmp to a scratch directory.

die()
{
	printf 'ripple-raid: %s\n' "$@" >&2
	exit 1
}

need()
{
	command -v "$1" > /dev/null ||
		die "$1 is missing." "Install it with 'apt-get install $2', or run 'make deps'."
}

# number FILE OFFSET SIZE
number()
{
	od -An -tu"$3" -j"$2" -N"$3" "$1" | tr -d ' '
}

# slice FILE OFFSET LENGTH
slice()
{
	dd if="$1" bs=1M iflag=skip_bytes,count_bytes skip="$2" count="$3" status=none
}

magic()
{
	od -An -tx1 -N4 "$1" | tr -d ' '
}

# unpack FILE: print the ELF file inside a module or a kernel image.
unpack()
{
	local start length

	case $(magic "$1") in
	7f454c46) cat "$1" ;;
	fd377a58) need xz xz-utils; xz -dc "$1" ;;
	28b52ffd) need zstd zstd; zstd -dcq "$1" ;;
	1f8b*) gzip -dc < "$1" ;;
	*)
		[ "$(slice "$1" 514 4 | tr -d '\0')" = HdrS ] ||
			die "$1 is neither an ELF file nor an x86 kernel image packed with xz, zstd or gzip." \
			    "Set KERNEL_IMAGE to the kernel's vmlinux."
		# The boot header locates the payload. All formats but gzip are
		# followed by a length that is no part of the stream.
		start=$((($(number "$1" 497 1) + 1) * 512 + $(number "$1" 584 4)))
		length=$(number "$1" 588 4)
		[ "$(number "$1" "$start" 2)" = $((0x8b1f)) ] || length=$((length - 4))
		slice "$1" "$start" "$length" > "$tmp/payload.$start"
		unpack "$tmp/payload.$start"
		;;
	esac
}
