# The ELF file around a program. fasm's own ELF output has no sections, and `strip` refuses a file
# without them, so the headers are written out as data.
#
#   | file header | segment headers | code | data | names of sections | section headers |
#
# Code and data are each one segment and one section. The data lies a page further on in memory
# than in the file, so that no page is both writable and executable.
import assembly

to begin_code: -> void
  "Segment flags,start,end,base" "dd 1,flags;dq start-base,start,start,2 dup (end-start),4096" macro
  "Section name,kind,flags,start,end,base" \
    "dd name-names,kind;dq flags,start*(flags shr 1 and 1),start-base,end-start,0,1,0" macro
  "format binary as '';use64;code_base=0x400000;data_base=code_base+4096;org code_base" lines
  "db 0x7F,'ELF',2,1,1,9 dup 0;dw 2,62,1,0;dq code_start,64,sections;dw 0,0,64,56,2,64,4,3" lines
  "Segment 5,code_base,code_end,code_base;Segment 6,data_start,data_end,data_base" lines
  "code_start:" lines

to begin_data: -> void
  "code_end:;org data_base+$%;data_start:" lines

to end_file: -> void
  "data_end:;org $%" lines
  "names db 0;.text db '.text',0;.data db '.data',0;.own db '.shstrtab',0;.end:" lines
  "align 8;sections: db 64 dup 0" lines
  "Section names.text,1,6,code_start,code_end,code_base" lines
  "Section names.data,1,3,data_start,data_end,data_base" lines
  "Section names.own,3,0,names,names.end,0" lines
