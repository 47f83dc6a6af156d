# SPDX-License-Identifier: GPL-2.0
#
# Shorten scsi_dispatch_cmd_start events for trace_show in lib.sh.
# names: pairs of H:C:T:L and device.

BEGIN {
	for (n = split(names, word); n > 0; n -= 2)
		device[word[n - 1]] = word[n]
}

function value(key)
{
	if (!match($0, "[ (]" key "=[^ ]+"))
		return ""
	return substr($0, RSTART + length(key) + 2, RLENGTH - length(key) - 2)
}

/entries-in-buffer/ && split($3, entries, "/") && entries[1] != entries[2] {
	print "the SCSI trace overflowed" > "/dev/stderr"
	exit 1
}

match($0, /[0-9.]+: scsi_dispatch_cmd_start:/) {
	time = substr($0, RSTART, RLENGTH)
	sub(/:.*/, "", time)
	address = value("host_no") ":" value("channel") ":" value("id") ":" value("lun")
	if (!(address in device))
		next

	command = substr(value("cmnd"), 2)
	if (command ~ /^(READ|WRITE)_[0-9]+$/) {
		sub(/_.*/, "", command)
		command = command " " value("lba") " " value("txlen")
	} else if (command ~ /^SYNCHRONIZE_CACHE/) {
		command = "FLUSH"
	} else if (command == "START_STOP") {
		# Byte 4 is the start bit, or the power condition "active"; 70 is LU_CONTROL.
		split(substr($0, index($0, "raw=") + 4), cdb, " ")
		command = cdb[5] ~ /^(01|1.)$/ ? "START" : cdb[5] == "70" ? "TIMERS" : "STOP"
	}
	print time, device[address], command
}
