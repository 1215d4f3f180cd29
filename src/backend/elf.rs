//! The ELF file around the program. fasm's own ELF output has no symbol table, which `perf` and
//! `gdb` need, so the headers are written out as data.
//!
//! ```text
//! headers | the runtime's segments | code and constants | data | symbols | section headers
//! ```

use object::elf::*;

use super::record::{TextPool, write_bytes};
use super::routines::Thunks;
use super::statics::FunctionLabel;
use super::{Assembly, put};
use crate::image::Image;
use crate::ssa::Module;

const PAGE: u64 = 0x1000;
const FILE_HEADER_BYTES: u64 = 64;
const SEGMENT_HEADER_BYTES: u64 = 56;
const SECTION_HEADER_BYTES: u64 = 64;
const SYMBOL_BYTES: u64 = 24;
const LOWEST_CODE_ADDRESS: u64 = 0x40_0000;

const PROGRAM_SECTION: u16 = 1;
const SYMBOL_NAMES_SECTION: u16 = 2;
const RUNTIME_SECTION: u16 = 4;

/// Writes all that comes before the first function.
pub fn begin_code(out: &mut Assembly, image: Option<&Image>) {
    let segments = image.map_or(&[][..], |image| image.segments);
    let segment_count = segments.len() as u64 + 3;
    let text = &mut out.text;
    put!(text, "format binary as ''\nuse64\n");
    put!(text, "\tdb 0x7F, 'ELF', {ELFCLASS64}, {ELFDATA2LSB}, {EV_CURRENT}, 9 dup 0");
    put!(
        text,
        "\tdw {ET_EXEC}, {EM_X86_64}\n\tdd {EV_CURRENT}\n\tdq start, {FILE_HEADER_BYTES}, sections\n\tdd 0"
    );
    put!(
        text,
        "\tdw {FILE_HEADER_BYTES}, {SEGMENT_HEADER_BYTES}, {segment_count}, {SECTION_HEADER_BYTES}, section_count, {SYMBOL_NAMES_SECTION}"
    );

    let headers_end = FILE_HEADER_BYTES + segment_count * SEGMENT_HEADER_BYTES;
    let mut runtime = Vec::new();
    let mut code_address = LOWEST_CODE_ADDRESS;
    for segment in segments {
        // A segment's offset in the file and its address must agree within a page.
        let padding = segment.address.wrapping_sub(headers_end + runtime.len() as u64) % PAGE;
        runtime.resize(runtime.len() + padding as usize, 0);
        let (offset, address, size) =
            (headers_end + runtime.len() as u64, segment.address, segment.bytes.len());
        let flags = PF_R.0
            | if segment.writable { PF_W.0 } else { 0 }
            | if segment.executable { PF_X.0 } else { 0 };
        put!(
            text,
            "\tdd {PT_LOAD}, {flags}\n\tdq {offset}, {address}, {address}, {size}, {}, {PAGE}",
            segment.memory_size
        );
        if segment.executable {
            put!(
                text,
                "runtime_offset = {offset}\nruntime_start = {address}\nruntime_size = {size}"
            );
        }
        runtime.extend(segment.bytes);
        code_address = code_address.max((address + segment.memory_size).next_multiple_of(PAGE));
    }
    for (name, flags, memory_end) in
        [("code", PF_R.0 | PF_X.0, "code_end"), ("data", PF_R.0 | PF_W.0, "zeroed_end")]
    {
        put!(text, "\tdd {PT_LOAD}, {flags}");
        put!(
            text,
            "\tdq {name}_offset, {name}_start, {name}_start, {name}_end-{name}_start, {memory_end}-{name}_start, {PAGE}"
        );
    }
    put!(text, "\tdd {PT_GNU_STACK}, {}\n\tdq 0, 0, 0, 0, 0, 16", PF_R.0 | PF_W.0);

    if let Some(image) = image {
        out.attach("runtime", runtime);
        for symbol in image.symbols.iter().filter(|symbol| is_entry_point(symbol.name)) {
            put!(out.text, "{} = {:#x}", symbol.name, symbol.address);
        }
    }
    put!(
        out.text,
        "\n\talign 16\ncode_offset = $%\n\torg {code_address:#x}+code_offset\ncode_start:"
    );
}

fn is_entry_point(name: &str) -> bool {
    name.starts_with("bob_")
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub fn begin_data(text: &mut String) {
    put!(text, "\talign 8\ncode_end:\n\ndata_offset = $%\n\torg $+{PAGE}\ndata_start:");
}

/// `zeroed` are the labels and sizes of areas that take no room in the file.
pub fn end_data(text: &mut String, zeroed: &[(String, u64)]) {
    put!(text, "\talign 8\ndata_end:");
    let mut offset = 0;
    for (label, bytes) in zeroed {
        put!(text, "{label} = data_end+{offset}");
        offset += bytes.next_multiple_of(8);
    }
    put!(text, "zeroed_end = data_end+{offset}");
}

/// Writes what is never loaded: the `debug` sections, the symbols and the section headers.
pub fn finish(
    out: &mut Assembly,
    module: &Module,
    thunks: &Thunks,
    image: Option<&Image>,
    debug: &[(&str, String)],
) {
    let mut names = TextPool::default();
    names.add(b"");
    let function_info = STB_GLOBAL.0 << 4 | STT_FUNC.0;
    put!(out.text, "\n\torg $%");
    for (name, contents) in debug {
        put!(out.text, "section{name}:\n{contents}section{name}_size = $-section{name}");
    }
    put!(out.text, "\talign 8\nsymbols:\n\tdq 0, 0, 0");
    let mut symbol = |name: &str, start: &str, end: &str| {
        let kind = u32::from(function_info) | u32::from(PROGRAM_SECTION) << 16;
        put!(out.text, "\tdd {}, {kind}\n\tdq {start}, {end}-{start}", names.add(name.as_bytes()));
    };
    for id in module.function_ids().filter(|&id| module[id].is_live()) {
        let label = FunctionLabel(module, id).to_string();
        symbol(&module.symbol_name(id), &label, &format!("{label}.end"));
    }
    for label in thunks.labels() {
        symbol(&label, &label, &format!("{label}.end"));
    }
    symbol("_start", "start", "routines_end");

    if let Some(image) = image {
        let mut table = Vec::new();
        for symbol in image.symbols.iter().filter(|symbol| symbol.is_code) {
            table.extend((names.add(symbol.name.as_bytes()) as u32).to_le_bytes());
            table.extend([function_info, 0]);
            table.extend(RUNTIME_SECTION.to_le_bytes());
            table.extend([symbol.address, symbol.size].map(u64::to_le_bytes).as_flattened());
        }
        out.attach("runtime_symbols", table);
    }

    let executable = SHF_ALLOC.0 | SHF_EXECINSTR.0;
    let mut headers = String::new();
    let mut section = |name: &str, kind: SectionType, flags: u64, place: &str| {
        let links =
            if kind == SHT_SYMTAB { (SYMBOL_NAMES_SECTION, 1, SYMBOL_BYTES) } else { (0, 0, 0) };
        put!(headers, "\tdd {}, {kind}\n\tdq {flags}, {place}", names.add(name.as_bytes()));
        put!(headers, "\tdd {}, {}\n\tdq 1, {}", links.0, links.1, links.2);
    };
    section(".text", SHT_PROGBITS, executable, "code_start, code_offset, routines_end-code_start");
    section(".strtab", SHT_STRTAB, 0, "0, symbol_names, symbol_names_end-symbol_names");
    section(".symtab", SHT_SYMTAB, 0, "0, symbols, symbol_names-symbols");
    if image.is_some() {
        section(
            ".runtime",
            SHT_PROGBITS,
            executable,
            "runtime_start, runtime_offset, runtime_size",
        );
    }
    for (name, _) in debug {
        section(name, SHT_PROGBITS, 0, &format!("0, section{name}, section{name}_size"));
    }
    if image.is_some() {
        out.attach("symbol_names", names.bytes);
    } else {
        // The assembly of a program with no runtime stands alone.
        put!(out.text, "symbol_names:");
        write_bytes(&mut out.text, &names.bytes);
    }
    put!(
        out.text,
        "symbol_names_end:\n\talign 8\nsections:\n\tdb {SECTION_HEADER_BYTES} dup 0\n{headers}"
    );
    put!(out.text, "section_count = ($-sections)/{SECTION_HEADER_BYTES}");
}
