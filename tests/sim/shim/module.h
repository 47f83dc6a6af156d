/* SPDX-License-Identifier: GPL-2.0 */
/* What a module has around it.  It is given no parameter, and nothing hibernates. */
#ifndef _SIM_MODULE_H
#define _SIM_MODULE_H

extern int (*const sim_module_init)(void);

#define THIS_MODULE		NULL
#define module_init(fn)		int (*const sim_module_init)(void) = fn
#define module_exit(fn)		void (*const sim_module_exit)(void) = fn
#define MODULE_DESCRIPTION(...) static_assert(1)
#define MODULE_LICENSE		MODULE_DESCRIPTION
#define MODULE_VERSION		MODULE_DESCRIPTION
#define MODULE_ALIAS		MODULE_DESCRIPTION
#define SYSTEM_RUNNING		1
#define system_state		SYSTEM_RUNNING

#define MODULE_PARM_DESC(...)	static_assert(1)
#define module_param(name, ...)	static_assert(sizeof(name))
#define module_param_string(...)	static_assert(1)
#define kernel_param_lock(...)	might_sleep()
#define kernel_param_unlock(...)	might_sleep()

#define UUID_STRING_LEN		36
#define uuid_parse(...)		(-EINVAL)
#define uuid_t			__uint128_t

enum { PM_HIBERNATION_PREPARE, PM_POST_HIBERNATION };
enum { NOTIFY_DONE };

struct notifier_block {
	int (*notifier_call)(struct notifier_block *nb, unsigned long event, void *data);
	int priority;
};

#define register_pm_notifier(nb)	((void)(nb), 0)
#define unregister_pm_notifier(nb)	((void)(nb))
#define notifier_from_errno(err)	(err)

#endif
