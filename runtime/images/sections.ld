/* The whole layout of an image, so that LLD and GNU ld give the same one. */

ENTRY(bob_start)

/* The flags are 4 to read, 2 to write and 1 to execute. */
PHDRS {
    maths PT_LOAD FLAGS(5);
    constants PT_LOAD FLAGS(4);
    code PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

/* A segment has pages of its own, and starts as far into the first as it will lie into a page of
   an executable's file, which then needs no padding. Either of the first two may follow the
   headers, which take less than 0x200 bytes. */
SECTIONS {
    /* `bob_runtime::abi::IMAGE_BASE` */
    . = 0x200000 + 0x200;
    .maths : { KEEP(*(.text.maths)) *(.text.*fpmath*) *(.rodata.*fpmath*) } :maths

    . = ALIGN(0x1000) + 0x200;
    .rodata : { *(.rodata .rodata.* .data.rel.ro .data.rel.ro.*) } :constants

    . += 0x1000;
    /* Nothing in an image refers to most of its entry points. */
    .text : { KEEP(*(.text.bob_* .text.unlikely.bob_*)) *(.text .text.*) } :code

    . += 0x1000;
    .data : { *(.data .data.*) } :data
    .got : { *(.got .got.*) } :data
    .bss : { *(.bss .bss.*) } :data

    /* Nothing unwinds. */
    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .gcc_except_table* .note.*) }
}
