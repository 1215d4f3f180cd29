; Moves to a stack of STACK_BYTES, or as much of that as there is room for. Its lowest pages are a
; guard, and a fault there is reported as a stack overflow.
GUARD_BYTES = 65536
	mov rsi, STACK_BYTES
.map:
	xor edi, edi
	mov edx, 3		; PROT_READ | PROT_WRITE
	mov r10d, 0x4022	; MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE
	mov r8, -1
	xor r9d, r9d
	mov eax, 9		; mmap
	syscall
	test rax, rax
	jns .mapped
	shr rsi, 1
	cmp rsi, 2*GUARD_BYTES
	ja .map
	jmp .ready
.mapped:
	lea rsp, [rax+rsi]
	mov [stack_guard], rax
	mov rdi, rax
	mov esi, GUARD_BYTES
	xor edx, edx
	mov eax, 10		; mprotect
	syscall
	mov edi, .signal_stack
	xor esi, esi
	mov eax, 131		; sigaltstack
	syscall
	mov edi, 11		; SIGSEGV
	mov esi, .action
	mov r10d, 8
	mov eax, 13		; rt_sigaction
	syscall
	jmp .ready
.signal_stack dq signal_stack, 0, SIGNAL_STACK_BYTES
; SA_SIGINFO | SA_ONSTACK | SA_RESTORER | SA_RESETHAND: any other fault happens again, and is fatal.
.action dq .fault, 0x8C000004, .restore, 0
.message db 'Stack overflow', 0
.restore:
	mov eax, 15		; rt_sigreturn
	syscall
.fault:
	mov rax, [rsi+16]	; the address that faulted
	sub rax, [stack_guard]
	cmp rax, GUARD_BYTES
	jb .overflow
	ret
.overflow:
	mov rbp, [rdx+120]	; the interrupted rbp
	mov edi, .message
	mov r12d, 20
	jmp traceback.limited
.ready:
