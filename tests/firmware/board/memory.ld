/* The micro:bit's memory, which QEMU's MPS2 board has too. */
MEMORY {
  FLASH (rx) : ORIGIN = 0, LENGTH = 256K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) . = ALIGN(4); } > FLASH
  .data : { data_start = .; *(.data .data.*) data_end = .; } > RAM AT > FLASH
  .bss : { bss_start = .; *(.bss .bss.* COMMON) bss_end = .; } > RAM
  /DISCARD/ : { *(.ARM.exidx*) }
  data_image = LOADADDR(.data);
  end = ALIGN(bss_end, 8);
  stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
