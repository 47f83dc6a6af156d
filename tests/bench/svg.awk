# SPDX-License-Identifier: GPL-2.0
#
# What the plots share.

BEGIN {
	words["raid0-3"] = "RAID0, 3 disks"
	words["raid5-4"] = "RAID5, 4 disks"
	words["dual"] = "Ripple"
	words["raid5"] = "RAID5"
	words["xfs-discard-stream"] = "Ripple, write_policy=stream"
	words["xfs-discard-burst"] = "Ripple, write_policy=burst"
	words["mostly-sequential"] = "80% sequential writes"
	words["mostly-sequential-read"] = "80% sequential reads"
	words["random"] = "Random writes"
	words["random-read"] = "Random reads"
}

function in_words(name) { return name in words ? words[name] : name }

function begin_svg(width, height) {
	printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\"", width, height
	print " font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">"
	box(0, 0, width, height, "#fff")
}

function end_svg() { print "</svg>" }

function box(x, y, width, height, colour) {
	printf "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"%s\"/>\n",
		x, y, width, height, colour
}

function label(x, y, anchor, text, bold) {
	printf "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"%s>%s</text>\n",
		x, y, anchor, bold ? " font-weight=\"bold\"" : "", text
}
