# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # for machine.sh
#
# Disks that outlast the guest, as files in $KEPT_DISKS.

backend_disk()
{
	truncate -s "$2" "${KEPT_DISKS:?}/$1"
	drive="file=$KEPT_DISKS/$1,cache=unsafe"
}
