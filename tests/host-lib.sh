# SPDX-License-Identifier: GPL-2.0
#
# What the scripts in tests/host use. They run on the host, from the top of the
# checkout, and write only under $T and build/.

PATH=$PATH:/usr/sbin:/sbin
T=$(mktemp -d)
trap 'rm -rf "$T"' EXIT
failures=0

# check NAME COMMAND...: the command runs under `set -e`.
check()
{
	local status

	(set -e; "${@:2}") > "$T/check.log" 2>&1
	status=$?
	if [ $status = 0 ]; then
		echo "ok      $1"
	else
		echo "not ok  $1"
		tail -n 40 "$T/check.log" | sed 's/^/        | /'
		failures=$((failures + 1))
	fi
}

# `! command` never trips `set -e`.
not()
{
	! "$@"
}

# refused REGEX COMMAND...: the command fails, and its output matches.
refused()
{
	local output status=0

	output=$("${@:2}" 2>&1) || status=$?
	echo "$output"
	[[ $status != 0 && $output =~ $1 ]]
}

finish()
{
	[ $failures = 0 ]
}
