// SPDX-License-Identifier: GPL-2.0
/* doctor: whether each installed kernel has the module, and would load it. */
#include <string.h>

#include "doctor.h"

#define MODULE_FILE	"/ripple-raid.ko"
#define DKMS_KEY	"/var/lib/dkms/mok.pub"

const char *running_release(void)
{
	return read_text("/proc/sys/kernel/osrelease") ?: "unknown";
}

const char *module_path(const char *release)
{
	char *rest = read_text(text("/lib/modules/%s/modules.dep", release));

	while (rest) {
		char *line = strsep(&rest, "\n"), *file = strsep(&line, ":");

		if (strstr(file, MODULE_FILE))
			return text("/lib/modules/%s/%s", release, file);
	}
	return NULL;
}

static bool is_tested(const char *release)
{
	char *rest = text("%s", RIPPLE_SERIES);

	while (rest) {
		const char *prefix = text("%s.", strsep(&rest, " "));

		if (!strncmp(release, prefix, strlen(prefix)))
			return true;
	}
	return false;
}

static bool lacks_btf(const char *release)
{
	const char *config = read_text(text("/boot/config-%s", release));

	if (config && strstr(config, "\nCONFIG_BLK_DEV_MD=y"))
		return !strstr(config, "\nCONFIG_DEBUG_INFO_BTF=y");
	return config && !strstr(config, "\nCONFIG_DEBUG_INFO_BTF_MODULES=y");
}

static bool has_large_pages(const char *release)
{
	const char *config = read_text(text("/boot/config-%s", release)) ?: "";

	return strstr(config, "\nCONFIG_ARM64_16K_PAGES=y") ||
	       strstr(config, "\nCONFIG_ARM64_64K_PAGES=y");
}

static void check_kernel(const char *release, bool running)
{
	void (*found)(const char *, const char *, const char *) = running ? found_error : found_warning;
	const char *name = text("Linux %s%s", release, running ? " (running)" : "");

	if (!is_tested(release))
		name = text("%s, an untested series (tested: %s)", name, RIPPLE_SERIES);

	if (module_path(release))
		found_ok("module", text("installed for %s", name));
	else if (has_large_pages(release))
		found("module", text("not built for %s, whose pages are larger than 4 KiB", name),
		      "use a kernel with pages of 4 KiB, such as linux-image-arm64");
	else if (!exists(text("/lib/modules/%s/build/Makefile", release)))
		found("module", text("not built for %s, whose headers are missing", name),
		      text("apt-get install linux-headers-%s", release));
	else if (lacks_btf(release))
		found("module", text("not built for %s, which has no BTF", name),
		      "use a Debian kernel, or one with CONFIG_DEBUG_INFO_BTF_MODULES=y");
	else
		found("module", text("not installed for %s", name),
		      text("dkms install ripple-raid/%s -k %s", RIPPLE_VERSION, release));
}

static bool demands_signatures(void)
{
	const char *lockdown = read_text("/sys/kernel/security/lockdown");

	return same(read_text("/sys/module/module/parameters/sig_enforce"), "Y") ||
	       (lockdown && !strstr(lockdown, "[none]"));
}

static void check_loading(void)
{
	const char *loaded = read_text("/sys/module/ripple_raid/version");

	if (loaded && !same(loaded, RIPPLE_VERSION))
		found_warning("module", text("%s is loaded, but this is ripplectl %s", loaded,
					     RIPPLE_VERSION),
			      "reboot, or stop the arrays and run: modprobe -r ripple-raid");
	else if (exists("/sys/module/ripple_raid"))
		found_ok("module", "loaded");
	else if (!demands_signatures())
		return;
	else if (strstr(read_text("/proc/keys") ?: "", "DKMS module signing key"))
		found_ok("secure-boot", "the key with which DKMS signs modules is enrolled");
	else
		found_error("secure-boot",
			    "Secure Boot or lockdown refuses the module: DKMS's key is not enrolled",
			    "mokutil --import " DKMS_KEY ", reboot, and choose 'Enroll MOK'");
}

void check_kernels(void)
{
	glob_t images;
	size_t n = find_paths("/boot/vmlinuz-*", &images), i;

	check_kernel(running_release(), true);
	for (i = 0; i < n; i++) {
		const char *release = images.gl_pathv[i] + strlen("/boot/vmlinuz-");

		if (!same(running_release(), release))
			check_kernel(release, false);
	}
	globfree(&images);
	check_loading();
}
