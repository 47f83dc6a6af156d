/* SPDX-License-Identifier: GPL-2.0 */
/* switch_stack(void **from, void *to): swapcontext() would make a system call. */
	.text
	.globl	switch_stack
	.type	switch_stack, @function
switch_stack:
	.irp	reg, rbp, rbx, r12, r13, r14, r15
	push	%\reg
	.endr
	mov	%rsp, (%rdi)
	mov	%rsi, %rsp
	.irp	reg, r15, r14, r13, r12, rbx, rbp
	pop	%\reg
	.endr
	ret
	.size	switch_stack, . - switch_stack

	.section .note.GNU-stack, "", @progbits
