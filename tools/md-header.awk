# SPDX-License-Identifier: GPL-2.0
#
# Pick md's declarations out of pdwtags's listing of a kernel, and assert that
# the compiler lays each structure out as the kernel has it.
# Input: Module.symvers, then the listing.

BEGIN {
	nr_structs = split("md_submodule_head md_rdev mddev md_thread md_personality md_sysfs_entry", structs)
	for (i in structs)
		wanted[structs[i]] = 1
	# An enum may have no name, so each is known by one of its values.
	enum_keys = "^(Faulty|MD_CLOSING|MD_SB_CHANGE_DEVS|MD_RECOVERY_RUNNING|MD_RDWR|" \
		    "ACTION_RESYNC|MD_RESYNC_NONE|MD_PERSONALITY|ID_RAID1)$"
}

FNR == NR {
	if ($2 ~ /^(__)?(md|mddev)_|^rdev_.*_badblocks$|register_md_(personality|submodule)$|^sync_page_io$/ &&
	    $2 !~ /^md_(bitmap|cluster)/)
		exported[$2] = 1
	next
}

function without_comment(line)
{
	sub(/[ \t]*\/\*.*/, "", line)
	return line
}

# Declare the structures that a line only points to.
function forward(line)
{
	while (match(line, /struct [a-z_0-9]+ +\*/)) {
		split(substr(line, RSTART, RLENGTH), words, " ")
		if (!(words[2] in declared))
			forwards = forwards "struct " words[2] ";\n"
		declared[words[2]] = 1
		line = substr(line, RSTART + RLENGTH)
	}
}

function member_name(code)
{
	if (match(code, /\(\*[A-Za-z_0-9]+\)/))
		return substr(code, RSTART + 2, RLENGTH - 3)
	sub(/(\[[0-9]*\])*( __attribute__.*)?;$/, "", code)
	sub(/.*[ \t*}]/, "", code)
	return code
}

function check(what, value)
{
	return "static_assert(" what " == " value ");\n"
}

# Nested members are named through their parent, whose name comes last: hold
# their checks back, with an @ for the path.
function read_member(name, code,	member, place)
{
	member = member_name(code)
	if (code ~ /^\t+}/) {
		gsub(/@/, member == "" ? "@" : "@" member ".", checks[depth])
		checks[depth - 1] = checks[depth - 1] checks[depth]
		checks[depth--] = ""
	}
	# A bit field has no address; its neighbours and the size pin it down.
	if (member == "" || member ~ /:/)
		return
	split(substr($0, index($0, "/*") + 2), place, " ")
	checks[depth] = checks[depth] \
		check("offsetof(struct " name ", @" member ")", place[1]) \
		check("sizeof_field(struct " name ", @" member ")", place[2])
}

function read_struct(name,	text, code)
{
	text = $0 "\n"
	depth = 0
	checks[0] = ""
	while ((getline) > 0 && $0 !~ /^}/) {
		if ($2 == "size:")
			checks[0] = checks[0] check("sizeof(struct " name ")", $3 + 0)
		code = without_comment($0)
		if (code ~ /^[ \t]*$/)
			continue
		text = text code "\n"
		forward(code)
		if (code ~ /{$/)
			depth++
		else
			read_member(name, code)
	}
	gsub(/@/, "", checks[0])
	definition[name] = text without_comment($0) "\n\n" checks[0]
}

function read_enum(	text, key)
{
	text = $0 "\n"
	while ((getline) > 0 && $0 !~ /^}/) {
		text = text $0 "\n"
		if ($1 ~ enum_keys)
			key = $1
	}
	if (key != "" && !(key in seen))
		enums = enums text "};\n\n"
	seen[key] = 1
}

/^struct [a-z_]+ {$/ && ($2 in wanted) && !($2 in definition) {
	read_struct($2)
	next
}

/^enum ([a-z_]+ )?{$/ {
	read_enum()
	next
}

/^[a-z_].*\)$/ && match($0, /[a-z_0-9]+\(/) {
	symbol = substr($0, RSTART, RLENGTH - 1)
	if (symbol in exported) {
		delete exported[symbol]
		forward($0)
		prototypes = prototypes $0 ";\n"
	}
}

END {
	printf "\n%s\n%s", forwards, enums
	for (i = 1; i <= nr_structs; i++)
		if (structs[i] in definition)
			print definition[structs[i]]
	printf "%s", prototypes
}
