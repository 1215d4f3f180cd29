# The C functions that Rust's code generator calls. Short inputs take no loop: they are covered
# from both ends by accesses that may overlap.

.macro function name
    .globl \name
    .type \name, @function
\name:
.endm

.text
.p2align 4
function memcpy
function memmove
    mov rax, rdi
    cmp rdx, 16
    jb .Lmove_under_16
    movups xmm0, [rsi]
    movups xmm1, [rsi + rdx - 16]
    cmp rdx, 32
    jbe .Lmove_ends
    movups xmm2, [rsi + 16]
    movups xmm3, [rsi + rdx - 32]
    cmp rdx, 64
    jbe .Lmove_wide_ends
    mov rcx, rdi
    sub rcx, rsi
    cmp rcx, rdx
    jb .Lmove_backward
    # The string instruction is slow to start, and crawls when its operands are close.
    neg rcx
    cmp rcx, rdx
    jb .Lmove_forward
    cmp rdx, 2048
    jb .Lmove_forward
    mov rcx, rdx
    rep movsb
    ret
.Lmove_forward:
    lea r8, [rdx - 32]
    mov ecx, 32
2:  movups xmm4, [rsi + rcx]
    movups xmm5, [rsi + rcx + 16]
    movups [rdi + rcx], xmm4
    movups [rdi + rcx + 16], xmm5
    add rcx, 32
    cmp rcx, r8
    jb 2b
    jmp .Lmove_wide_ends
.Lmove_backward:
    lea rcx, [rdx - 64]
2:  movups xmm4, [rsi + rcx]
    movups xmm5, [rsi + rcx + 16]
    movups [rdi + rcx], xmm4
    movups [rdi + rcx + 16], xmm5
    sub rcx, 32
    jg 2b
.Lmove_wide_ends:
    movups [rdi + 16], xmm2
    movups [rdi + rdx - 32], xmm3
.Lmove_ends:
    movups [rdi], xmm0
    movups [rdi + rdx - 16], xmm1
    ret
.Lmove_under_16:
    cmp edx, 8
    jb .Lmove_under_8
    mov rcx, [rsi]
    mov rsi, [rsi + rdx - 8]
    mov [rdi], rcx
    mov [rdi + rdx - 8], rsi
    ret
.Lmove_under_8:
    cmp edx, 4
    jb .Lmove_under_4
    mov ecx, [rsi]
    mov esi, [rsi + rdx - 4]
    mov [rdi], ecx
    mov [rdi + rdx - 4], esi
    ret
.Lmove_under_4:
    test edx, edx
    jz 2f
    movzx ecx, byte ptr [rsi]
    movzx r8d, byte ptr [rsi + rdx - 1]
    mov r9d, edx
    shr r9d, 1
    movzx esi, byte ptr [rsi + r9]
    mov [rdi], cl
    mov [rdi + r9], sil
    mov [rdi + rdx - 1], r8b
2:  ret
.size memmove, . - memmove

.p2align 4
function memset
    mov r8, rdi
    movzx eax, sil
    lea rcx, [rdx - 16]
    cmp rcx, 1024
    jae .Lset_odd_size
    imul eax, eax, 0x01010101
    movd xmm0, eax
    pshufd xmm0, xmm0, 0
2:  movups [rdi + rcx], xmm0
    sub rcx, 16
    jg 2b
    movups [rdi], xmm0
    mov rax, r8
    ret
.Lset_odd_size:
    mov rcx, rdx
    rep stosb
    mov rax, r8
    ret
.size memset, . - memset

.p2align 4
function bcmp
function memcmp
    xor ecx, ecx
    cmp rdx, 16
    jb .Lcompare_bytes
    sub rdx, 16
2:  movups xmm0, [rdi + rcx]
    movups xmm1, [rsi + rcx]
    pcmpeqb xmm0, xmm1
    pmovmskb eax, xmm0
    xor eax, 0xFFFF
    jnz .Lcompare_found
    cmp rcx, rdx
    je 3f
    add rcx, 16
    cmp rcx, rdx
    cmova rcx, rdx
    jmp 2b
.Lcompare_found:
    bsf eax, eax
    add rcx, rax
    lea rdx, [rcx + 1]
.Lcompare_bytes:
    xor eax, eax
    cmp rcx, rdx
    je 3f
    movzx eax, byte ptr [rdi + rcx]
    movzx r8d, byte ptr [rsi + rcx]
    inc rcx
    sub eax, r8d
    jz .Lcompare_bytes
3:  ret
.size memcmp, . - memcmp

function strlen
    mov rax, -1
2:  inc rax
    cmp byte ptr [rdi + rax], 0
    jne 2b
    ret
.size strlen, . - strlen
