# Finds and parses every file of a program.
#
# Gives the declarations in the order that pasting each file at its first import would give, with
# the core of the library last.
import original
import parser
import source

buffer imports.main 8
buffer imports.declarations 8
buffer imports.seen 8  # The identity of each file, and the name of each module of the library.

inline main_file: -> ptr
  imports.main derefp

to load_program: ptr path -> ptr
  new_chain imports.declarations setp
  new_dict imports.seen setp
  path identify dup exists if
    dup is_first_sight drop
  path path NULL read_source imports.main setp
  main_file PROGRAM_SCOPE load_file
  main_file top_of "lib.std.core" over token.text + setp
  CORE_SCOPE load_module
  imports.declarations derefp

# Whether the file at `path` is part of the program.
to is_loaded: ptr path -> bool
  path identify dup exists if
    imports.seen derefp dict_fetch
  exists

to is_first_sight: ptr key -> bool
  key imports.seen derefp dict_fetch exists not
  key key imports.seen derefp dict_insert imports.seen setp

to load_file: ptr file, int scope -> void
  file parse_file while .next dup exists
    dup .item dup .role IMPORT = if
      .name dup .text scope_of scope max load_module
    else
      scope over symbol.scope + seti
      imports.declarations derefp swap append

to scope_of: ptr module -> int
  module "lib.std.core" streq if
    CORE_SCOPE
  elif module "." concat "lib.std." startswith
    LIBRARY_SCOPE
  else
    PROGRAM_SCOPE

# A module of the library comes in once even if two importers would find different copies.
to load_module: ptr name, int scope -> void
  name .text scope_of PROGRAM_SCOPE = name .text is_first_sight or if
    name name path_of scope find_module

# `dir.file` is `dir/file.bb`.
to path_of: ptr name -> ptr
  "." name .text concat "." concatfl while dup derefc '\0' !=
    dup ".." startswith if
      name name .text quoted " is not the name of a module" concat fail
    1 +
  name .text "" concat '.' '/' replace ".bb" concatfl

to find_module: ptr name, ptr path, int scope -> void
  name path find_nearby dup exists if
    name over dup scope load_once
  elif name path is_carried
    name path in_own_library path scope load_once
  elif path "lib/" startswith
    name "cannot find " path concat " here, or beside the compiler" concat fail
  else
    name "cannot find the module " name .text quoted concat fail

# Looks in the current folder, beside the importing file and beside the main file. A folder with
# the original library ends the search for a module that we carry. Gives the path, or NULL.
to find_nearby: ptr name, ptr path -> ptr
  new_chain dup "" append dup name .file .path append dup main_file .path append
  .next path name path is_carried find_beside

to find_beside: ptr link, ptr path, bool is_carried -> ptr
  link exists not if
    NULL
  elif is_carried link .item "lib/std.bb" beside is_original_library and
    NULL
  elif link .item path beside identify exists
    link .item path beside
  else
    link .next path is_carried find_beside

to is_carried: ptr name, ptr path -> bool
  name .text scope_of PROGRAM_SCOPE != path in_own_library identify exists and

# The compiler's own `lib` lies beside it, or beside its folder.
to in_own_library: ptr path -> ptr
  own_path path beside
  dup identify exists not if
    drop own_path "../" path concat beside

to load_once: ptr name, ptr location, ptr path, int scope -> void
  location identify is_first_sight if
    location path name read_source scope load_file
