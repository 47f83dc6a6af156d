# SPDX-License-Identifier: GPL-2.0
#
# A line chart of SERIES X Y, with title, x_label, y_label and perhaps log_x.

BEGIN {
	LEFT = 50; RIGHT = 400; TOP = 50; BOTTOM = 230
	split("#1764ab #777777 #d1661a", colour)
}

{
	if (!($1 in points))
		name[++series] = $1
	x[$1, ++points[$1]] = $2
	y[$1, points[$1]] = $3
	if (NR == 1 || $2 < least)
		least = $2
	if ($2 > most)
		most = $2
	if ($3 > highest)
		highest = $3
}

function across(value) {
	if (log_x)
		return LEFT + (RIGHT - LEFT) * log(value / least) / log(most / least)
	return LEFT + (RIGHT - LEFT) * (value - least) / (most - least)
}

function down(value) { return BOTTOM - (BOTTOM - TOP) * value / top }

function draw_axes(    step, value, n) {
	for (step = 0.01; highest > 6 * step; n++)
		step *= n % 3 == 1 ? 2.5 : 2
	top = step * (int(highest / step) + 1)
	for (value = 0; value < top + step / 2; value += step) {
		box(LEFT, down(value), RIGHT - LEFT, 1, "#ddd")
		label(LEFT - 8, down(value) + 4, "end", value)
	}
	for (n = 1; n <= points[name[1]]; n++)
		label(across(x[name[1], n]), BOTTOM + 16, "middle", x[name[1], n])
	label(10, 18, "start", in_words(title), 1)
	label(10, 38, "start", y_label)
	label((LEFT + RIGHT) / 2, BOTTOM + 34, "middle", x_label)
}

function draw_series(s,    n, line, px, py) {
	for (n = 1; n <= points[name[s]]; n++) {
		px = across(x[name[s], n])
		py = down(y[name[s], n])
		line = line sprintf("%.1f,%.1f ", px, py)
		box(px - 3, py - 3, 6, 6, colour[s])
	}
	printf "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\"/>\n",
		line, colour[s]
	box(LEFT + 125 * (s - 1), BOTTOM + 46, 10, 10, colour[s])
	label(LEFT + 125 * (s - 1) + 15, BOTTOM + 55, "start", in_words(name[s]))
}

END {
	if (most == least)
		exit 1
	begin_svg(RIGHT + 25, BOTTOM + 66)
	draw_axes()
	for (s = 1; s <= series; s++)
		draw_series(s)
	end_svg()
}
