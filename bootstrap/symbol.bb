# Symbols: whatever a name can mean.
import token

# The roles.
const FUNCTION 0
const INLINE 1
const CONSTANT 2
const BUFFER 3
const PARAMETER 4
const PRIMITIVE 5
const IMPORT 6

# Code sees the names of its own scope, and behind them those of the later ones.
const PROGRAM_SCOPE 0
const LIBRARY_SCOPE 1
const CORE_SCOPE 2

# How far a search through the symbols has come with one.
const UNSEEN 0
const ENTERED 1
const FINISHED 2

const symbol.role 0
const symbol.name 8  # A token.
const symbol.scope 16
const symbol.effect 24  # On the types, in the notation of `types.bb`.
const symbol.progress 32
const symbol.number 40  # A constant's value, a buffer's offset, or the position of any other.
const symbol.amount 48  # Of a constant or a buffer: the token after the name.
const symbol.parameters 56  # Of a function, like the next four: a chain of symbols.
const symbol.terms 64
const symbol.last_word 72
const symbol.uses 80  # A chain of the terms that name functions.
const symbol.is_reached 88
const symbol.macro 96  # Of a primitive: its name in the assembly.
const symbol.code 104  # The instructions of that macro.
const SYMBOL_SIZE 112

inline .role: ptr symbol -> int
  symbol symbol.role + derefi

inline .name: ptr symbol -> ptr
  symbol symbol.name + derefp

inline .scope: ptr symbol -> int
  symbol symbol.scope + derefi

inline .effect: ptr symbol -> ptr
  symbol symbol.effect + derefp

inline .progress: ptr symbol -> int
  symbol symbol.progress + derefi

inline .number: ptr symbol -> int
  symbol symbol.number + derefi

inline .parameters: ptr function -> ptr
  function symbol.parameters + derefp

inline .terms: ptr function -> ptr
  function symbol.terms + derefp

inline .uses: ptr function -> ptr
  function symbol.uses + derefp

inline .macro: ptr primitive -> ptr
  primitive symbol.macro + derefp

to new_symbol: ptr name, int role, ptr effect -> ptr
  SYMBOL_SIZE zalloc
  name over symbol.name + setp
  role over symbol.role + seti
  effect over symbol.effect + setp

inline is_function: ptr symbol -> bool
  symbol .role FUNCTION = symbol .role INLINE = or
