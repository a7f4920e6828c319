# The run-time library. It needs nothing but Linux system calls.

    .text
    .globl  main
# The entry point: catches faults, makes a stack, and runs the program.
main:
    subq    $32, %rsp
    leaq    rt.signal_stack(%rip), %rax     # a handler needs a stack that has not overflowed
    movq    %rax, (%rsp)
    movq    $0, 8(%rsp)
    movq    $65536, 16(%rsp)
    movq    %rsp, %rdi
    xorl    %esi, %esi
    movl    $131, %eax                      # sigaltstack
    syscall
    leaq    rt.on_signal(%rip), %rax
    movq    %rax, (%rsp)
    movq    $0x0c000004, 8(%rsp)            # SA_ONSTACK | SA_RESTORER | SA_SIGINFO
    movq    %rax, 16(%rsp)
    movq    $0, 24(%rsp)
    movl    $4, %edi                        # SIGILL
    call    rt.catch
    movl    $7, %edi                        # SIGBUS
    call    rt.catch
    movl    $8, %edi                        # SIGFPE
    call    rt.catch
    movl    $11, %edi                       # SIGSEGV
    call    rt.catch
    call    rt.find_avx2
    movl    $1, %edi                        # only a terminal answers TCGETS
    movl    $0x5401, %esi
    leaq    rt.input(%rip), %rdx
    movl    $16, %eax                       # ioctl
    syscall
    movl    $10, rt.flushing_byte(%rip)
    testl   %eax, %eax
    je      rt.make_stack
    movl    $256, rt.flushing_byte(%rip)
rt.make_stack:
    movl    $0x20000000, %ebx
rt.smaller_stack:                           # 256 MiB, or as much as a memory limit allows
    shrl    $1, %ebx
    cmpl    $0x800000, %ebx
    jb      rt.run                          # the system's stack must do
    xorl    %edi, %edi
    leal    0x200000(%rbx), %esi            # with a guard of 1 MiB at each end
    xorl    %edx, %edx
    movl    $0x4022, %r10d                  # MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE
    movq    $-1, %r8
    xorl    %r9d, %r9d
    movl    $9, %eax                        # mmap
    syscall
    leaq    0x100000(%rax), %rdi
    movl    %ebx, %esi
    movl    $3, %edx
    movl    $10, %eax                       # mprotect
    syscall
    testl   %eax, %eax
    jne     rt.smaller_stack
    leaq    (%rdi,%rsi), %rsp
rt.run:
    movq    %rsp, rt.stack_top(%rip)
    movl    $1, rt.descriptor(%rip)
    leaq    rt.globals(%rip), %rbx
    call    fn.main
rt.exit:                                    # flushes, and exits with the status in %eax
    pushq   %rax
    call    rt.flush
    popq    %rdi
    movl    $231, %eax                      # exit_group
    syscall

rt.find_avx2:                               # lets loops run in vectors, if the machine can
    movl    $0x7fffffff, rt.vector_threshold(%rip)
    xorl    %eax, %eax
    cpuid
    cmpl    $7, %eax                        # the last leaf; a later one would answer with other data
    jb      rt.found
    movl    $1, %eax
    cpuid
    andl    $0x18000000, %ecx               # AVX, and OSXSAVE: the system says which registers it saves
    cmpl    $0x18000000, %ecx
    jne     rt.found
    xorl    %ecx, %ecx
    xgetbv
    andl    $6, %eax                        # it saves both halves of those of 256 bits
    cmpl    $6, %eax
    jne     rt.found
    movl    $7, %eax
    xorl    %ecx, %ecx
    cpuid
    testl   $32, %ebx                       # AVX2
    je      rt.found
    movl    $7, rt.vector_threshold(%rip)
rt.found:
    ret

rt.catch:                                   # installs the caller's handler for signal %edi
    leaq    8(%rsp), %rsi
    xorl    %edx, %edx
    movl    $8, %r10d
    movl    $13, %eax                       # rt_sigaction
    syscall
    ret

rt.on_signal:                               # %rsi has the signal's details, and %rdx the registers
    cmpl    $8, %edi
    je      rt.on_division
    movl    %edi, %ecx
    movq    16(%rsi), %r8                   # the bad address
    movq    168(%rdx), %r9                  # %rip
    leaq    rt.return_message(%rip), %rdi
    cmpl    $4, %ecx
    je      rt.fault
    cmpq    %r8, %r9
    je      rt.fault
    cmpb    $0xc3, (%r9)                    # ret
    je      rt.fault
    leaq    rt.overflow_message(%rip), %rdi # the stack has ended if its used part has a hole
    movq    160(%rdx), %rax                 # %rsp
    subq    $128, %rax
    cmpq    %rax, %r8
    jb      rt.not_overflow
    cmpq    rt.stack_top(%rip), %r8
    jb      rt.fault
rt.not_overflow:
    leaq    rt.null_message(%rip), %rdi
    cmpl    $128, 8(%rsi)                   # SI_KERNEL: no address at all, and 0 is given for it
    je      rt.wild
    cmpq    $65536, %r8
    jb      rt.fault
    leaq    rt.strings(%rip), %rax
    cmpq    %rax, %r8
    jb      rt.wild
    leaq    rt.string_message(%rip), %rdi
    leaq    rt.prefix(%rip), %rax
    cmpq    %rax, %r8
    jb      rt.fault
    leaq    rt.index_message(%rip), %rdi
    negq    %rax
    addq    %r8, %rax
    cmpq    $0x50000000, %rax               # just outside the globals
    jb      rt.fault
    leaq    0x10100000(%r8), %rax
    subq    rt.stack_top(%rip), %rax
    cmpq    $0x20200000, %rax               # just outside the stack
    jb      rt.fault
rt.wild:
    leaq    rt.wild_message(%rip), %rdi
    jmp     rt.fault
rt.on_division:
    leaq    rt.zero_message(%rip), %rdi
    cmpl    $0, 152(%rdx)                   # the divisor is always in %ecx
    je      rt.fault
    leaq    rt.quotient_message(%rip), %rdi
rt.fault:                                   # stops the program with the message at %rdi
    leaq    rt.advice(%rip), %rax
    pushq   %rax
    pushq   %rdi
    movl    $1, rt.descriptor(%rip)         # a negative index may have reached our own variables
    movl    $256, rt.flushing_byte(%rip)
    cmpl    $65536, rt.output_length(%rip)
    jbe     rt.last_flush
    movl    $0, rt.output_length(%rip)
rt.last_flush:
    call    rt.flush
    movl    $70, %ebp
rt.complain:                                # prints the two strings on the stack, and exits with %ebp
    movl    $2, rt.descriptor(%rip)
    leaq    rt.prefix(%rip), %rdi
    call    rt.printStr
    popq    %rdi
    call    rt.printStr
    popq    %rdi
    call    rt.printStr
    movl    $10, %edi
    call    rt.printChar
    movl    %ebp, %eax
    jmp     rt.exit

rt.flush:                                   # changes only %rax, %rcx, %rdx and %r11
    pushq   %rdi
    pushq   %rsi
    leaq    rt.output(%rip), %rsi
    movl    rt.output_length(%rip), %edx
    movl    $0, rt.output_length(%rip)
    movl    rt.descriptor(%rip), %edi
rt.flush_more:
    testl   %edx, %edx
    je      rt.flushed
    movl    $1, %eax                        # write
    syscall
    cmpl    $-4, %eax                       # EINTR
    je      rt.flush_more
    addq    %rax, %rsi
    subl    %eax, %edx
    testl   %eax, %eax
    jg      rt.flush_more
    cmpl    $2, %edi
    je      rt.flushed
    cmpl    $-32, %eax                      # EPIPE: nobody is reading any more
    movl    $0, %eax
    je      rt.exit
    leaq    rt.no_advice(%rip), %rax
    pushq   %rax
    leaq    rt.write_message(%rip), %rax
    pushq   %rax
    movl    $2, %ebp
    jmp     rt.complain
rt.flushed:
    popq    %rsi
    popq    %rdi
    ret

rt.printInt:                                # builds the digits backwards on the stack
    subq    $24, %rsp
    leaq    16(%rsp), %rsi
    movb    $0, (%rsi)
    movl    %edi, %eax
    testl   %eax, %eax
    jns     rt.next_digit
    negl    %eax
rt.next_digit:
    movl    $0xcccccccd, %edx               # this product, shifted, divides by 10
    imulq   %rax, %rdx
    shrq    $35, %rdx
    imull   $-10, %edx, %ecx
    leal    48(%rax,%rcx), %ecx
    subq    $1, %rsi
    movb    %cl, (%rsi)
    movl    %edx, %eax
    testl   %eax, %eax
    jne     rt.next_digit
    testl   %edi, %edi
    movq    %rsi, %rdi
    jns     rt.print_digits
    subq    $1, %rdi
    movb    $45, (%rdi)
rt.print_digits:
    call    rt.printStr
    addq    $24, %rsp
    ret

rt.printStr:
    movq    %rdi, %rsi
    leaq    rt.output(%rip), %r8
rt.print_more:
    movl    rt.output_length(%rip), %ecx
rt.print_byte:
    movzbl  (%rsi), %eax
    testl   %eax, %eax
    je      rt.printed
    movb    %al, (%r8,%rcx)
    addq    $1, %rsi
    addl    $1, %ecx
    movl    %ecx, rt.output_length(%rip)
    cmpl    rt.flushing_byte(%rip), %eax
    je      rt.print_flush
    cmpl    $65536, %ecx
    jb      rt.print_byte
rt.print_flush:
    call    rt.flush
    jmp     rt.print_more
rt.printed:
    movl    %esi, %eax
    subl    %edi, %eax
    ret

rt.printChar:
    leaq    rt.output(%rip), %r8
    movl    rt.output_length(%rip), %ecx
    movb    %dil, (%r8,%rcx)
    addl    $1, %ecx
    movl    %ecx, rt.output_length(%rip)
    movzbl  %dil, %eax
    cmpl    rt.flushing_byte(%rip), %eax
    je      rt.print_one_flush
    cmpl    $65536, %ecx
    jb      rt.printed_one
rt.print_one_flush:
    call    rt.flush
rt.printed_one:
    movl    $1, %eax
    ret

rt.peekChar:                                # the next byte, or -1; leaves %r8 to %r10 alone
    leaq    rt.input(%rip), %rsi
    movl    rt.input_position(%rip), %ecx
    cmpl    rt.input_length(%rip), %ecx
    jae     rt.refill
    movzbl  (%rsi,%rcx), %eax
    ret
rt.refill:
    call    rt.flush                        # so that a prompt shows before the wait
    xorl    %edi, %edi
    movl    $65536, %edx
    xorl    %eax, %eax                      # read
    syscall
    cmpl    $-4, %eax                       # EINTR
    je      rt.refill
    movl    $0, rt.input_position(%rip)
    movl    $0, rt.input_length(%rip)
    testl   %eax, %eax
    jle     rt.no_input
    movl    %eax, rt.input_length(%rip)
    jmp     rt.peekChar
rt.no_input:
    movl    $-1, %eax
    ret

rt.readChar:
    call    rt.peekChar
    addl    $1, rt.input_position(%rip)
    ret

rt.advance:                                 # takes one byte, and peeks at the next
    addl    $1, rt.input_position(%rip)
    jmp     rt.peekChar

rt.readInt:                                 # as scanf("%d") does; returns 1 or 0
    movq    %rdi, %r8
    call    rt.peekChar
rt.skip_blank:
    leal    -9(%rax), %ecx
    cmpl    $4, %ecx                        # from tab to carriage return
    jbe     rt.take_blank
    cmpl    $32, %eax
    jne     rt.read_sign
rt.take_blank:
    call    rt.advance
    jmp     rt.skip_blank
rt.read_sign:
    movl    $1, %r9d
    cmpl    $43, %eax
    je      rt.take_sign
    cmpl    $45, %eax
    jne     rt.first_digit
    negl    %r9d
rt.take_sign:
    call    rt.advance
rt.first_digit:
    xorl    %r10d, %r10d
    leal    -48(%rax), %ecx
    xorl    %eax, %eax
    cmpl    $9, %ecx
    ja      rt.read_done
rt.take_digit:
    imull   $10, %r10d, %r10d
    addl    %ecx, %r10d
    call    rt.advance
    leal    -48(%rax), %ecx
    cmpl    $9, %ecx
    jbe     rt.take_digit
    imull   %r9d, %r10d
    movl    %r10d, (%r8)
    movl    $1, %eax
rt.read_done:
    ret

    .section .rodata
rt.strings:          .asciz ""              # the program's strings lie between this and the next
    .subsection 1
rt.prefix:           .asciz "runtime error: "
rt.zero_message:     .asciz "division by zero"
rt.quotient_message: .asciz "integer overflow in division: INT_MIN / -1"
rt.overflow_message: .asciz "stack overflow"
rt.string_message:   .asciz "invalid memory access: a string constant cannot be changed"
rt.index_message:    .asciz "invalid memory access: an index is out of bounds"
rt.return_message:   .asciz "invalid memory access: a write out of bounds of a local array has destroyed a return address"
rt.wild_message:     .asciz "invalid memory access through a wild pointer, or an index out of bounds (segmentation fault)"
rt.null_message:     .asciz "invalid memory access through a null or wild pointer (segmentation fault)"
rt.advice:           .asciz "; --interpret gives the line"
rt.no_advice:        .asciz ""
rt.write_message:    .asciz "cannot write to standard output"

    .bss
    .balign 64
rt.signal_stack:     .zero 65536
rt.output:           .zero 65536
rt.input:            .zero 65536
rt.stack_top:        .zero 8
rt.descriptor:       .zero 4
rt.output_length:    .zero 4
rt.input_position:   .zero 4
rt.flushing_byte:    .zero 4                # a newline on a terminal, and else no byte at all
rt.vector_threshold: .zero 4
rt.input_length:     .zero 32
rt.globals:          .zero 64
