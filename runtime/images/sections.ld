SECTIONS {
    /* Nothing in an image refers to most of its entry points. */
    .text.entry_points : { KEEP(*(.text.bob_* .text.unlikely.bob_*)) }
    /* Nothing unwinds. */
    /DISCARD/ : { *(.eh_frame .gcc_except_table*) }
} INSERT AFTER .text;
