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
		die "$1 is missing." "Install it; on Debian, with 'apt-get install $2'."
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

# has_text FILE OFFSET TEXT
has_text()
{
	[ "$(slice "$1" "$2" ${#3} | tr -d '\0')" = "$3" ]
}

# unpack_part FILE OFFSET LENGTH
unpack_part()
{
	local part

	part=$(mktemp -p "$tmp")
	slice "$@" > "$part"
	unpack "$part"
	rm "$part"
}

# The boot header locates the payload. All formats but gzip are followed by a
# length that is no part of the stream.
unpack_x86()
{
	local start length

	start=$((($(number "$1" 497 1) + 1) * 512 + $(number "$1" 584 4)))
	length=$(number "$1" 588 4)
	[ "$(number "$1" "$start" 2)" = $((0x8b1f)) ] || length=$((length - 4))
	unpack_part "$1" "$start" "$length"
}

# unpack FILE: print the ELF file, or arm64's bare image, inside a module or a kernel image.
unpack()
{
	case $(od -An -tx1 -N4 "$1" | tr -d ' ') in
	7f454c46) cat "$1" ;;
	1f8b*) gzip -dc < "$1" ;;
	425a68*) need bzip2 bzip2; bzip2 -dc < "$1" ;;
	fd377a58 | 5d0000*) need xz xz-utils; xz -dc < "$1" ;;
	894c5a4f) need lzop lzop; lzop -dc < "$1" ;;
	02214c18 | 04224d18) need lz4 lz4; lz4 -dc < "$1" ;;
	28b52ffd) need zstd zstd; zstd -dcq < "$1" ;;
	*)
		if has_text "$1" 514 HdrS; then
			unpack_x86 "$1"
		elif has_text "$1" 4 zimg; then
			unpack_part "$1" "$(number "$1" 8 4)" "$(number "$1" 12 4)"
		elif has_text "$1" 56 ARMd; then
			cat "$1"
		else
			die "$1 is neither an ELF file nor an x86 or arm64 kernel image." \
			    "Set KERNEL_IMAGE to the kernel's vmlinux."
		fi
		;;
	esac
}
