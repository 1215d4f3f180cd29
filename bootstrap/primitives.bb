# The words that the language itself provides: their effects on the types, and their instructions.
import lib.std.dict
import symbol

buffer primitives.by_name 8
buffer primitives.in_order 8

to define_primitives: -> void
  new_dict primitives.by_name setp
  new_chain primitives.in_order setp
  "dup"       "T>TT"                "Dup"   "push qword [rsp]" primitive
  "drop"      "T>"                  "Drop"  "pop rax" primitive
  "swap"      "TU>UT"               "Swap"  "pop rax;pop rcx;push rax;push rcx" primitive
  "over"      "TU>TUT"              "Over"  "push qword [rsp+8]" primitive
  "rot"       "TUV>UVT"             "Rot"   "pop rdx;Swap;pop rax;push rdx;push rax" primitive
  "="         "TT>b"                "Eq"    "Compare sete" primitive
  "!="        "TT>b"                "Ne"    "Compare setne" primitive
  "<"         "TT>b"                "Lt"    "Compare setl" primitive
  "<="        "TT>b"                "Le"    "Compare setle" primitive
  ">"         "TT>b"                "Gt"    "Compare setg" primitive
  ">="        "TT>b"                "Ge"    "Compare setge" primitive
  "+"         "ii>i pi>p ip>p pp>p" "Add"   "pop rax;add [rsp],rax" primitive
  "-"         "ii>i pi>p pp>i"      "Sub"   "pop rax;sub [rsp],rax" primitive
  "*"         "ii>i"                "Mul"   "pop rax;pop rcx;imul rax,rcx;push rax" primitive
  "/"         "ii>i"                "Div"   "pop rcx;pop rax;Call divide;push rax" primitive
  "%"         "ii>i"                "Mod"   "pop rcx;pop rax;Call divide;push rdx" primitive
  "shl"       "ii>i"                "Shl"   "pop rcx;shl qword [rsp],cl" primitive
  "shr"       "ii>i"                "Shr"   "pop rcx;shr qword [rsp],cl" primitive
  "and"       "ii>i bb>b"           "And"   "pop rax;and [rsp],rax" primitive
  "or"        "ii>i bb>b"           "Or"    "pop rax;or [rsp],rax" primitive
  "xor"       "ii>i bb>b"           "Xor"   "pop rax;xor [rsp],rax" primitive
  "seti"      "ip>"                 "Seti"  "pop rax;pop qword [rax]" primitive
  "setp"      "pp>"                 "Setp"  "Seti" primitive
  "setc"      "cp>"                 "Setc"  "pop rax;pop rcx;mov [rax],cl" primitive
  "setb"      "bp>"                 "Setb"  "Setc" primitive
  "derefi"    "p>i"                 "Geti"  "pop rax;push qword [rax]" primitive
  "derefp"    "p>p"                 "Getp"  "Geti" primitive
  "derefc"    "p>c"                 "Getc"  "pop rax;movzx eax,byte [rax];push rax" primitive
  "derefb"    "p>b"                 "Getb"  "Getc" primitive
  "casti"     "T>i"                 "Casti" "" primitive
  "castp"     "T>p"                 "Castp" "" primitive
  "castc"     "T>c"                 "Castc" "" primitive
  "castb"     "T>b"                 "Castb" "" primitive
  "traceback" "p>"                  "Trace" "pop rsi;Call traceback" primitive

to primitive: ptr name, ptr effect, ptr macro, ptr code -> void
  NULL PRIMITIVE effect new_symbol
  macro over symbol.macro + setp
  code over symbol.code + setp
  primitives.in_order derefp over append
  name swap primitives.by_name derefp dict_insert primitives.by_name setp

# The primitive called `name`, or NULL.
to find_primitive: ptr name -> ptr
  name primitives.by_name derefp dict_fetch

# `xor` is younger than some programs that declare their own, so it alone may be hidden.
to is_reserved: ptr name -> bool
  name find_primitive exists name "xor" streq not and
