# SPDX-License-Identifier: GPL-2.0
#
# ext4 on LVM on dm-crypt on the array keeps its files, and its discards arrive.
. tests/vm/lib.sh

export DM_DISABLE_UDEV=1 LVM_SUPPRESS_FD_WARNINGS=1
export LVM_SYSTEM_DIR=$T/lvm
MOUNT=$T/mnt
mkdir "$MOUNT" "$LVM_SYSTEM_DIR"
cat > "$LVM_SYSTEM_DIR/lvm.conf" <<END
devices { filter = [ "a|/dev/mapper/secret|", "r|.*|" ] obtain_device_list_from_udev = 0 issue_discards = 1 }
activation { udev_sync = 0 udev_rules = 0 monitoring = 0 }
backup { backup = 0 archive = 0 }
END

unlock()
{
	cryptsetup open --key-file "$T/key" "$@" "$MD" secret
}

take_down()
{
	umount "$MOUNT"
	lvm vgchange -qq -an vg
	cryptsetup close secret
}

# What the array holds once nothing is staged.
mapped()
{
	sync -f "$MOUNT"
	ripplectl drain > /dev/null
	get mapped_bytes
}

modprobe -a dm-crypt xts ext4
create 2 5
random_file "$T/key" 32
cryptsetup luksFormat -q --pbkdf pbkdf2 --pbkdf-force-iterations 1000 --luks2-keyslots-size 256k \
	--offset 2048 "$MD" "$T/key"
unlock --allow-discards
lvm vgcreate -qq vg /dev/mapper/secret
lvm lvcreate -qq -L 96M -n lv vg
# Zeroes reach the array as ciphertext, so none may be written in the background.
mkfs.ext4 -q -b 4096 -N 128 -E lazy_itable_init=0 /dev/vg/lv
mount /dev/vg/lv "$MOUNT"
random_file "$T/data" $((8 * MiB))
cp "$T/data" "$MOUNT/kept"
cp "$T/data" "$MOUNT/deleted"
full=$(mapped)

say 'a trim reaches the array'
rm "$MOUNT/deleted"
sync -f "$MOUNT"
ripplectl trim
assert "$(mapped) <= $full - 7 * MiB" 'mapped bytes'
refused '/mnt never discards|left to fstrim.timer' ripplectl doctor

say 'the files outlive a reassembly, and doctor sees a layer that drops discards'
take_down
reassemble
unlock
lvm vgchange -qq -ay vg
e2fsck -fn /dev/vg/lv
mount /dev/vg/lv "$MOUNT"
cmp "$T/data" "$MOUNT/kept"
refused 'secret does not pass discards down' ripplectl doctor
take_down
