/* SPDX-License-Identifier: GPL-2.0 */
/* Differences between the supported kernels. */
#ifndef _SPINDOWN_COMPAT_H
#define _SPINDOWN_COMPAT_H

#include <linux/dma-direction.h>
#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_device.h>

/*
 * Send @cdb once, reading @len bytes into @buf.  @sense has room for
 * SCSI_SENSE_BUFFERSIZE bytes.  Returns a SCSI result or a negative errno.
 */
static inline int compat_scsi_execute(struct scsi_device *sdev, const u8 *cdb,
				      void *buf, unsigned int len, u8 *sense,
				      int timeout)
{
#ifdef scsi_execute
	return __scsi_execute(sdev, cdb, len ? DMA_FROM_DEVICE : DMA_NONE, buf,
			      len, sense, NULL, timeout, 0, 0, 0, NULL);
#else
	const struct scsi_exec_args args = {
		.sense = sense,
		.sense_len = SCSI_SENSE_BUFFERSIZE,
	};

	return scsi_execute_cmd(sdev, cdb, REQ_OP_DRV_IN, buf, len, timeout, 0,
				&args);
#endif
}

#endif
