/* Nothing in an image refers to most of its entry points, so the linker has to be told to keep them. */
SECTIONS { .text.entry_points : { KEEP(*(.text.bob_* .text.unlikely.bob_*)) } } INSERT AFTER .text;
