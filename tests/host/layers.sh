# SPDX-License-Identifier: GPL-2.0
#
# The check of the driver's layers fails for each thing that it is to catch.
. tests/host-lib.sh

# unit FILE NAME [CALLED...]: compile a function that calls those.
unit()
{
	local called

	mkdir -p "$(dirname "$T/driver/$1")"
	{
		for called in "${@:3}"; do
			echo "void $called(void);"
		done
		echo "void $2(void) {"
		for called in "${@:3}"; do
			echo "$called();"
		done
		echo '}'
	} > "$T/driver/$1.c"
	cc -c -o "$T/driver/$1.o" "$T/driver/$1.c"
}

# A driver that uses every exception, and breaks no rule.
tidy()
{
	local upward symbol

	rm -rf "$T/driver"
	mapfile -t upward < <(sed -n '/^UPWARD=(/,/^)/p' tests/layers | grep -o 'ripple_[a-z_]*')
	for symbol in "${upward[@]}"; do
		unit "md/$symbol" "$symbol"
	done
	unit member/io io "${upward[@]}"
	unit log/batch batch io
}

# circle FILES
circle()
{
	local n

	tidy
	for ((n = 0; n < $1; n++)); do
		unit "store/f$n" "f$n" "f$(((n + 1) % $1))"
	done
	tests/layers "$T/driver"
}

# with FILE NAME [CALLED...]
with()
{
	tidy
	unit "$@"
	tests/layers "$T/driver"
}

check 'layers: a circle of five passes' circle 5
check 'layers: a circle of six fails' refused 'circle of 6' circle 6
check 'layers: an upward call fails' refused 'table/map.c calls batch in log/batch.c' with table/map map batch
check 'layers: an unknown folder fails' refused 'no known layer' with misc/misc misc
check 'layers: an idle exception fails' refused 'needs no exception' with member/io io
finish
