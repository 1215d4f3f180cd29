
; Prints the message at rdi and the call stack, and exits with 1.
;
; From `returns` to `returns_end` lie pairs of 32-bit addresses, in ascending order: a return
; address and its frame. A frame is the addresses of three texts, then of the frame that it was
; inlined into, or 0.
traceback:
	push rbp
	mov rbp, rsp
	mov r12, -1
.limited:			; to r12 machine frames
	mov rsi, rdi
	call .print
	mov esi, .heading
	call .print
.next_call:
	mov eax, [rbp+8]
	mov ebx, returns
	mov ecx, returns_end
.search:
	cmp ebx, ecx
	jae .caller
	lea edx, [rcx-8]
	sub edx, ebx
	shr edx, 4
	lea edx, [rbx+rdx*8]
	cmp eax, [rdx]
	je .found
	cmovb ecx, edx
	lea edx, [rdx+8]
	cmova ebx, edx
	jmp .search
.found:
	mov ebx, [rdx+4]
.next_frame:
	mov esi, [rbx]
	call .print
	mov esi, [rbx+4]
	call .print
	mov esi, [rbx+8]
	call .print
	mov ebx, [rbx+12]
	test ebx, ebx
	jnz .next_frame
.caller:
	mov rbp, [rbp]
	dec r12
	jz .exit
	test rbp, rbp
	jnz .next_call
.exit:
	mov edi, 1
	mov eax, 231		; exit_group
	syscall
.print:				; the text at rsi, to standard error
	mov rdx, -1
.measure:
	inc rdx
	cmp byte [rsi+rdx], 0
	jne .measure
	mov edi, 2
	mov eax, 1		; write
	syscall
	ret
.heading db 10, 'Traceback:', 10, 0
