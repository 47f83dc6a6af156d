// SPDX-License-Identifier: GPL-2.0
/* md answers a missing personality with a bare EINVAL, so load it first and explain. */
#include <sys/utsname.h>

#include "compat.h"
#include "member.h"

#define MODPROBE	"LC_ALL=C PATH=/usr/sbin:/sbin:$PATH modprobe ripple-raid 2>&1"
#define LATEST_FORMAT	"/sys/module/ripple_raid/parameters/latest_format"

static bool has_personality(void)
{
	FILE *mdstat = fopen("/proc/mdstat", "r");
	char line[512];
	bool found;

	if (!mdstat)
		return false;
	found = fgets(line, sizeof(line), mdstat) && strstr(line, "[ripple]");
	fclose(mdstat);
	return found;
}

static void run_modprobe(char *output, size_t size)
{
	FILE *pipe = popen(MODPROBE, "r");

	if (!pipe)
		return;
	output[fread(output, 1, size - 1, pipe)] = 0;
	pclose(pipe);
	output[strcspn(output, "\n")] = 0;
}

static bool is_locked_down(void)
{
	char modes[128];

	return !load_sys("/sys/kernel/security/lockdown", modes, sizeof(modes)) &&
	       !strstr(modes, "[none]");
}

static void explain(const char *output)
{
	struct utsname kernel;

	uname(&kernel);
	/* Lockdown, which Secure Boot turns on, gives even root EPERM. */
	if (strstr(output, strerror(EKEYREJECTED)) || strstr(output, strerror(ENOKEY)) ||
	    (strstr(output, strerror(EPERM)) && is_locked_down())) {
		pr_err("the kernel refuses the ripple-raid module: it is not signed with a key\n");
		cont_err("that Secure Boot trusts.  Enrol the key with which DKMS signs:\n");
		cont_err("  mokutil --import /var/lib/dkms/mok.pub\n");
		cont_err("then reboot, and confirm at the \"Enroll MOK\" prompt.\n");
	} else if (strstr(output, "not found in directory")) {
		pr_err("the ripple-raid module is not installed for kernel %s.\n", kernel.release);
		cont_err("Build it with DKMS, or with 'make install' in its source:\n");
		cont_err("  apt-get install linux-headers-%s && dkms autoinstall\n", kernel.release);
	} else {
		pr_err("the ripple-raid module does not load into kernel %s.\n", kernel.release);
		if (*output)
			cont_err("%s\n", output);
		cont_err("See 'dmesg' for the cause; 'dkms autoinstall' builds it for this kernel.\n");
	}
}

bool module_is_ready(void)
{
	char output[512] = "";

	if (has_personality())
		return true;
	run_modprobe(output, sizeof(output));
	if (has_personality())
		return true;
	explain(output);
	return false;
}

/* After an upgrade of the package, the old module stays loaded until the next boot. */
bool module_knows_format(u32 format)
{
	char latest[16] = "";

	if (load_sys(LATEST_FORMAT, latest, sizeof(latest)) ? format < 2 :
							      format <= strtoul(latest, NULL, 10))
		return true;
	pr_err("the ripple-raid module that is loaded is older than this mdadm, and lacks format %u.\n",
	       format);
	cont_err("Reboot to load the new one.  Or give --layout=format=1 now, and run\n");
	cont_err("'ripplectl upgrade' after the reboot.\n");
	return false;
}
