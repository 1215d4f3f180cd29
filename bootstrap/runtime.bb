# The assembly that every program starts with: a macro for each step, and a few routines.
#
# Boba's stack is the machine's. A call takes its arguments where they lie, and builds this frame:
#
#   | arguments | return address | caller's line | caller's rbp | its own title | its stack ...
#                                                ^ rbp
#
# A title is the address of a path, then a name, so the frames hold all that a traceback shows.
# One mapping holds the stack, from r15 down to r14, and the buffers, from r15 up.
import assembly
import primitives

to put_macros: -> void
  "Line number,[step]" "common line=number;forward step" macro
  "File [byte]" "common path=$;db byte,0" macro
  "Function entry,name" "@@: dq path;db name,10,0;entry: cmp rsp,r14;jb overflow;Frame" macro
  "Frame" "push rbx;push rbp;mov rbp,rsp;push @b" macro
  "Leave count" "leave;mov rcx,[rsp+8];add rsp,16+8*count" macro
  "Return count" "Leave count;push rcx;ret" macro
  "Give count" "pop rax;Leave count;push rax;push rcx;ret" macro
  "Call entry" "mov ebx,line;call entry" macro
  "Arg depth" "push qword [rbp+24+8*depth]" macro
  "Buffer offset" "lea rax,[r15+offset];push rax" macro
  "Wide value" "mov rax,value;push rax" macro
  "Compare set" "pop rcx;xor eax,eax;cmp [rsp],rcx;set al;mov [rsp],rax" macro
  "Unless target" "pop rax;test rax,rax;jz near target" macro
  "Goto target" "jmp near target" macro
  primitives.in_order derefp while .next dup exists
    dup .item dup .macro swap symbol.code + derefp macro

# Maps the memory and goes on at `main`, with the process's first stack in r12. A function checks
# for room only as it starts, so the margin below r14 has a slot for each byte of code.
# The stack, whose size is in rbx, takes a quarter at most of the limits on address space and data.
to put_entry: -> void
  "margin=8*(code_end-$);mov r12,rsp" lines
  "mov ebx,512 shl 20;irp limit,9,2 {push -1;push -1;mov edi,limit;mov rsi,rsp;mov eax,97" lines
  "syscall;pop rax;shr rax,2;and rax,-16;cmp rax,rbx;cmovb ebx,eax}" lines
  "xor edi,edi;mov rsi,margin+buffers_size;add rsi,rbx;mov edx,3;mov r10d,0x4022" lines
  "or r8,-1;xor r9d,r9d;mov eax,9;syscall;test rax,rax;js no_memory" lines
  "lea r14,[rax+margin];lea r15,[r14+rbx];mov rsp,r15;xor ebp,ebp" lines
  "jmp main" lines
  "no_memory: mov esi,no_memory_text;call say;jmp failure" lines

# Divides rax by rcx, to a quotient in rax and a remainder in rdx that is never negative.
to put_divide: -> void
  "divide: mov esi,division_text;test rcx,rcx;jz traceback" lines
  "cmp rcx,-1;je .negate;cqo;idiv rcx;test rdx,rdx;jns .done" lines
  "test rcx,rcx;js .up;dec rax;add rdx,rcx;.done: ret" lines
  ".up: inc rax;sub rdx,rcx;ret" lines
  ".negate: neg rax;xor edx,edx;ret" lines

# Prints the message at rsi and up to r13 calls, from the line in rbx and the frame at rbp.
to put_traceback: -> void
  "overflow: mov esi,overflow_text;mov r13d,20;jmp traceback.limited" lines
  "traceback: or r13,-1;.limited: call say;mov esi,traceback_text;call say" lines
  ".call: mov r12,[rbp-8];mov rsi,[r12];call say;mov esi,line_text;call say" lines
  "mov eax,ebx;mov esi,in_text;mov ecx,10" lines
  ".digit: xor edx,edx;div ecx;add dl,'0';dec esi;mov [rsi],dl;test eax,eax;jnz .digit" lines
  "call say;lea rsi,[r12+8];call say" lines
  "mov rbx,[rbp+8];mov rbp,[rbp];test rbp,rbp;jz failure;dec r13;jnz .call" lines
  "mov esi,more_text;call say" lines
  "failure: mov edi,1;finish: mov eax,231;syscall" lines

# Writes the text at rsi to standard error. It goes on after a short write and after a signal, and
# waits with `poll` while a pipe that does not block is full.
to put_say: -> void
  "say: or rdx,-1;.measure: inc rdx;cmp byte [rsi+rdx],0;jne .measure" lines
  ".write: mov edi,2;mov eax,1;syscall;cmp eax,-4;je .write;cmp eax,-11;je .wait" lines
  "test rax,rax;jle .done;add rsi,rax;sub rdx,rax;jnz .write;.done: ret" lines
  ".wait: push rsi;push rdx;mov edi,poll_request;mov esi,1;or edx,-1;mov eax,7;syscall" lines
  "pop rdx;pop rsi;jmp .write" lines

to put_messages: -> void
  "no_memory_text db 'Out of memory',10,0" lines
  "division_text db 'Division by zero',0" lines
  "overflow_text db 'Stack overflow',0" lines
  "traceback_text db 10,'Traceback:',10,0" lines
  "line_text db ', line ',0,10 dup 0;in_text db ' in ',0" lines
  "more_text db '...',10,0" lines
  "poll_request dd 2,4" lines
