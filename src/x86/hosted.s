# The run-time library for linking with C. It uses stdio, so that its output keeps its order with C's.
# The `.cfi` lines tell a debugger or an exception how to find the caller's frame.

    .text
    .cfi_startproc
rt.printInt:
    movl    %edi, %esi
    leaq    rt.number_format(%rip), %rdi
    jmp     rt.print
rt.printStr:
    movq    %rdi, %rsi
    leaq    rt.string_format(%rip), %rdi
    jmp     rt.print
rt.printChar:
    movl    %edi, %esi
    leaq    rt.char_format(%rip), %rdi
rt.print:
    subq    $8, %rsp                        # a call needs a stack that is aligned to 16 bytes
    .cfi_def_cfa %rsp, 16
    xorl    %eax, %eax                      # no argument is in a vector register
    call    printf
    addq    $8, %rsp
    .cfi_def_cfa %rsp, 8
    ret

rt.readInt:                                 # returns 1 or 0
    subq    $8, %rsp
    .cfi_def_cfa %rsp, 16
    movq    %rdi, %rsi
    leaq    rt.number_format(%rip), %rdi
    xorl    %eax, %eax
    call    scanf
    addq    $8, %rsp
    .cfi_def_cfa %rsp, 8
    testl   %eax, %eax
    jns     rt.read_done
    xorl    %eax, %eax                      # EOF
rt.read_done:
    ret

rt.readChar:
    subq    $8, %rsp
    .cfi_def_cfa %rsp, 16
    call    getchar
    addq    $8, %rsp
    .cfi_def_cfa %rsp, 8
    ret

rt.peekChar:
    subq    $8, %rsp
    .cfi_def_cfa %rsp, 16
    call    getchar
    movl    %eax, %edi
    movq    stdin(%rip), %rsi
    call    ungetc
    addq    $8, %rsp
    .cfi_def_cfa %rsp, 8
    ret

rt.fault:                                   # stops the program with the message at %rdi
    pushq   %rbp
    .cfi_def_cfa %rsp, 16
    .cfi_offset %rbp, -16
    movq    %rsp, %rbp
    .cfi_def_cfa %rbp, 16
    pushq   %rdi
    andq    $-16, %rsp
    xorl    %edi, %edi
    call    fflush
    movl    $2, %edi
    leaq    rt.fault_format(%rip), %rsi
    movq    -8(%rbp), %rdx
    movl    $10, %ecx
    xorl    %eax, %eax
    call    dprintf
    movl    $70, %edi
    call    _exit
    .cfi_endproc

    .section .rodata
rt.number_format:    .asciz "%d"
rt.string_format:    .asciz "%s"
rt.char_format:      .asciz "%c"
rt.fault_format:     .asciz "runtime error: %s%c"
