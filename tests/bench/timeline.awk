# SPDX-License-Identifier: GPL-2.0
#
# Each disk's state over time, a panel for each file of DISK STATE FROM TO.

BEGIN {
	LEFT = 60; WIDTH = 720; ROW = 9; DISKS = 13; PANEL = DISKS * ROW + 50
	states = split("standby starting idle writing reading", state)
	split("#eef0f2 #f2c14e #9cc3e6 #1764ab #d1661a", shade)
	for (n = 1; n <= states; n++)
		colour[state[n]] = shade[n]
}

FNR == 1 {
	name[++panels] = FILENAME
	gsub(/.*\/|\.spans/, "", name[panels])
}

{
	span[panels, ++spans[panels]] = $0
	if ($4 > length_of[panels])
		length_of[panels] = $4
}

function draw_panel(p,    top, scale, n, field) {
	top = (p - 1) * PANEL + 26
	scale = WIDTH / length_of[p]
	label(LEFT, top - 8, "start", in_words(name[p]), 1)
	for (n = 0; n < DISKS; n++) {
		box(LEFT, top + n * ROW, WIDTH, ROW - 1, colour["standby"])
		if (!(n % 3))
			label(LEFT - 6, top + n * ROW + 8, "end", "disk " n)
	}
	for (n = 1; n <= spans[p]; n++) {
		split(span[p, n], field)
		box(LEFT + field[3] * scale, top + field[1] * ROW, (field[4] - field[3]) * scale,
		    ROW - 1, colour[field[2]])
	}
	for (n = 0; n <= length_of[p]; n += 5)
		label(LEFT + n * scale, top + DISKS * ROW + 13, "middle", n " s")
}

END {
	if (!panels)
		exit 1
	begin_svg(LEFT + WIDTH + 20, panels * PANEL + 48)
	for (p = 1; p <= panels; p++)
		draw_panel(p)
	for (n = 1; n <= states; n++) {
		box(LEFT + 100 * (n - 1), panels * PANEL + 6, 12, 12, shade[n])
		label(LEFT + 100 * (n - 1) + 17, panels * PANEL + 16, "start", state[n])
	}
	label(LEFT, panels * PANEL + 38, "start",
	      "From the SCSI trace, on a shortened clock: at full size a group takes five hours, " \
	      "and starting and idling two minutes.")
	end_svg()
}
