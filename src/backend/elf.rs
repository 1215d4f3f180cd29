//! The ELF file around the program. fasm's own ELF output has no symbol table, which `perf` and
//! `gdb` need, so the headers are written out as data.
//!
//! ```text
//! headers | the runtime's segments | code, constants | data | DWARF, symbols | section headers
//! ```
//!
//! `strip` and `objcopy` rebuild a file from its sections, and drop whatever lies outside them. So
//! every loaded byte, and every byte that starts as zero, belongs to a section.

use object::LittleEndian;
use object::elf::*;

use super::data::TextPool;
use super::fasm::{Datum, Writer, record};
use super::image::{self, Linked};
use super::x86::{Label, Routine, Word};

type FileHeader = FileHeader64<LittleEndian>;
type SegmentHeader = ProgramHeader64<LittleEndian>;
type SectionHeader = SectionHeader64<LittleEndian>;
type SymbolEntry = Sym64<LittleEndian>;

const PAGE: u64 = 0x1000;
const LOWEST_CODE_ADDRESS: u64 = 0x40_0000;
/// Code, data, and the one that says that the stack is not executable.
const OWN_SEGMENTS: usize = 3;
const GLOBAL_FUNCTION: u8 = STB_GLOBAL.0 << 4 | STT_FUNC.0;

const CODE_START: Label = Label::Named("code_start");
const CODE_END: Label = Label::Named("code_end");
const DATA_START: Label = Label::Named("data_start");
const DATA_END: Label = Label::Named("data_end");
const ZEROED_END: Label = Label::Named("zeroed_end");
const SECTION_HEADERS: Label = Label::Named("section_headers");
const SECTION_COUNT: Label = Label::Named("section_count");
const SECTION_NAMES_INDEX: Label = Label::Named("section_names_index");

/// The parts are written in the order of its methods.
pub struct Elf {
    /// What turns an offset in the file into an address, in the segment being written.
    bias: u64,
    /// From number 1 up.
    sections: Vec<Section>,
    functions: Vec<Function>,
    /// Each with the number of its section.
    runtime_functions: Vec<(&'static image::Symbol, usize)>,
}

struct Section {
    name: &'static str,
    kind: SectionType,
    access: Access,
    address: Word,
    offset: Word,
    size: Datum,
    alignment: u8,
}

/// The `n`th ends at `Label::End(n)`.
struct Function {
    name: String,
    start: Label,
    section: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    NotLoaded,
    Read,
    Execute,
    Write,
}

impl Access {
    fn of(segment: &image::Segment) -> Access {
        match (segment.executable, segment.writable) {
            (true, _) => Access::Execute,
            (_, true) => Access::Write,
            _ => Access::Read,
        }
    }

    fn section_flags(self) -> u64 {
        match self {
            Access::NotLoaded => 0,
            Access::Read => SHF_ALLOC.0,
            Access::Execute => SHF_ALLOC.0 | SHF_EXECINSTR.0,
            Access::Write => SHF_ALLOC.0 | SHF_WRITE.0,
        }
    }

    fn segment_flags(self) -> u32 {
        match self {
            Access::NotLoaded => 0,
            Access::Read => PF_R.0,
            Access::Execute => PF_R.0 | PF_X.0,
            Access::Write => PF_R.0 | PF_W.0,
        }
    }
}

impl Elf {
    /// Writes the headers and the runtime.
    pub fn begin(out: &mut Writer, runtime: Linked, entry_point: Label) -> Elf {
        let Linked { segments, symbols: runtime_symbols } = runtime;
        let runtime_end = segments.last().map_or(0, |last| last.address + last.memory_size);
        let bias = runtime_end.next_multiple_of(PAGE).max(LOWEST_CODE_ADDRESS);
        let mut elf = Elf {
            bias,
            sections: Vec::new(),
            functions: Vec::new(),
            runtime_functions: Vec::new(),
        };

        let segment_count = segments.len() + OWN_SEGMENTS;
        write_file_header(out, entry_point, segment_count);
        let headers_end = size_of::<FileHeader>() + segment_count * size_of::<SegmentHeader>();
        let mut runtime = Vec::new();
        for segment in segments {
            // A segment's offset in the file and its address must agree within a page.
            let padding = segment.address.wrapping_sub((headers_end + runtime.len()) as u64) % PAGE;
            runtime.resize(runtime.len() + padding as usize, 0);
            let functions =
                runtime_symbols.iter().filter(|it| it.is_code && segment.contains(it.address));
            let section = elf.sections.len() + 1;
            elf.runtime_functions.extend(functions.map(|&symbol| (symbol, section)));
            elf.describe_runtime_segment(out, segment, (headers_end + runtime.len()) as u64);
            runtime.extend(segment.bytes);
        }
        write_own_segment_headers(out, bias);

        out.attach(Label::Named("runtime"), runtime);
        for symbol in runtime_symbols.iter().filter(|symbol| symbol.is_exported()) {
            out.define(Label::Named(symbol.name), symbol.address);
        }
        elf
    }

    fn describe_runtime_segment(
        &mut self,
        out: &mut Writer,
        segment: &image::Segment,
        offset: u64,
    ) {
        let (access, address, stored) = (Access::of(segment), segment.address, segment.bytes.len());
        let sizes = [stored.into(), segment.memory_size.into()];
        write_segment_header(out, access, address.into(), offset.into(), sizes);

        let mut add = |name, kind, skipped: u64, size: u64| {
            let (address, offset) = ((address + skipped).into(), (offset + skipped).into());
            let section =
                Section { name, kind, access, address, offset, size: size.into(), alignment: 1 };
            self.sections.extend((size > 0).then_some(section));
        };
        let name = match access {
            _ if segment.is_maths => ".runtime.maths",
            Access::Execute => ".runtime.text",
            Access::Write => ".runtime.data",
            Access::Read | Access::NotLoaded => ".runtime.rodata",
        };
        add(name, SHT_PROGBITS, 0, stored as u64);
        add(".runtime.bss", SHT_NOBITS, stored as u64, segment.memory_size - stored as u64);
    }

    /// `write` calls [`Elf::add_routine`].
    pub fn write_code<T>(
        &mut self,
        out: &mut Writer,
        write: impl FnOnce(&mut Elf, &mut Writer) -> T,
    ) -> T {
        out.align(16);
        out.set_bias(self.bias);
        out.place(CODE_START);
        self.section(out, ".text", SHT_PROGBITS, Access::Execute, write)
    }

    pub fn add_routine(&mut self, out: &mut Writer, name: String, routine: &Routine) {
        out.routine(routine);
        out.place(Label::End(self.functions.len()));
        let section = self.sections.len() + 1;
        self.functions.push(Function { name, start: routine.label, section });
    }

    /// They share the code's segment.
    pub fn write_constants(&mut self, out: &mut Writer, write: impl FnOnce(&mut Writer)) {
        self.section(out, ".rodata", SHT_PROGBITS, Access::Read, |_, out| write(out));
        out.place(CODE_END);
    }

    /// `write` gives the labels and sizes of areas of zeros, which take no room in the file.
    pub fn write_data(
        &mut self,
        out: &mut Writer,
        write: impl FnOnce(&mut Writer) -> Vec<(Label, u64)>,
    ) {
        self.bias += PAGE;
        out.set_bias(self.bias);
        out.place(DATA_START);
        let zeroed = self.section(out, ".data", SHT_PROGBITS, Access::Write, |_, out| write(out));
        out.place(DATA_END);

        let mut size = 0;
        for (label, bytes) in zeroed {
            out.define(label, DATA_END + size);
            size += bytes.next_multiple_of(8);
        }
        out.define(ZEROED_END, DATA_END + size);
        self.sections.push(Section {
            name: ".bss",
            kind: SHT_NOBITS,
            access: Access::Write,
            address: DATA_END.into(),
            offset: offset_of(DATA_END, self.bias),
            size: size.into(),
            alignment: 8,
        });
        self.bias = 0;
        out.set_bias(self.bias);
    }

    pub fn write_debug_section(
        &mut self,
        out: &mut Writer,
        name: &'static str,
        write: impl FnOnce(&mut Writer),
    ) {
        self.section(out, name, SHT_PROGBITS, Access::NotLoaded, |_, out| write(out));
    }

    /// Writes the symbols and the section headers.
    pub fn finish(mut self, out: &mut Writer) {
        out.align(8);
        let names = self.section(out, ".symtab", SHT_SYMTAB, Access::NotLoaded, Elf::write_symbols);
        self.section(out, ".strtab", SHT_STRTAB, Access::NotLoaded, |elf, out| {
            match elf.runtime_functions.is_empty() {
                false => out.attach(Label::Named("symbol_names"), names.bytes),
                // The assembly of a program with no runtime stands alone.
                true => out.bytes(&names.bytes),
            }
        });
        let symbol_names = self.sections.len();

        let mut names = TextPool::default();
        for name in [""].into_iter().chain(self.sections.iter().map(|it| it.name)) {
            names.add(name.as_bytes());
        }
        names.add(b".shstrtab");
        self.section(out, ".shstrtab", SHT_STRTAB, Access::NotLoaded, |_, out| {
            out.bytes(&names.bytes);
        });
        out.define(SECTION_NAMES_INDEX, self.sections.len());
        out.define(SECTION_COUNT, self.sections.len() + 1);

        out.align(8);
        out.place(SECTION_HEADERS);
        out.zeros(size_of::<SectionHeader>());
        for section in &self.sections {
            let (link, first_global, entry_size) = match section.kind {
                SHT_SYMTAB => (symbol_names, 1, size_of::<SymbolEntry>()),
                _ => (0, 0, 0),
            };
            record!(
                out,
                SectionHeader {
                    sh_name: names.add(section.name.as_bytes()),
                    sh_type: section.kind.0,
                    sh_flags: section.access.section_flags(),
                    sh_addr: section.address,
                    sh_offset: section.offset,
                    sh_size: section.size,
                    sh_link: link,
                    sh_info: first_global,
                    sh_addralign: section.alignment,
                    sh_entsize: entry_size,
                }
            );
        }
    }

    /// A loaded section is padded, so that the next one is aligned and nothing lies between them.
    fn section<T>(
        &mut self,
        out: &mut Writer,
        name: &'static str,
        kind: SectionType,
        access: Access,
        write: impl FnOnce(&mut Elf, &mut Writer) -> T,
    ) -> T {
        let number = self.sections.len() + 1;
        let (start, end) = (Label::SectionStart(number), Label::SectionEnd(number));
        let is_loaded = access != Access::NotLoaded;
        let alignment = if is_loaded || kind == SHT_SYMTAB { 8 } else { 1 };
        out.place(start);
        let result = write(self, out);
        if is_loaded {
            out.align(alignment);
        }
        out.place(end);
        let address = if is_loaded { start.into() } else { Word::ZERO };
        let (offset, size) = (offset_of(start, self.bias), Datum::Distance(start, end));
        self.sections.push(Section { name, kind, access, address, offset, size, alignment });
        result
    }

    /// Gives their names.
    fn write_symbols(&mut self, out: &mut Writer) -> TextPool {
        let mut names = TextPool::default();
        names.add(b"");
        out.zeros(size_of::<SymbolEntry>());
        for (number, function) in self.functions.iter().enumerate() {
            record!(
                out,
                SymbolEntry {
                    st_name: names.add(function.name.as_bytes()),
                    st_info: GLOBAL_FUNCTION,
                    st_other: 0,
                    st_shndx: function.section,
                    st_value: function.start,
                    st_size: Datum::Distance(function.start, Label::End(number)),
                }
            );
        }
        // These are many and need no label, so fasm is spared reading them.
        let mut table = Vec::new();
        for &(symbol, section) in &self.runtime_functions {
            table.extend((names.add(symbol.name.as_bytes()) as u32).to_le_bytes());
            table.extend([GLOBAL_FUNCTION, 0]);
            table.extend((section as u16).to_le_bytes());
            table.extend([symbol.address, symbol.size].map(u64::to_le_bytes).as_flattened());
        }
        out.attach(Label::Named("runtime_symbols"), table);
        names
    }
}

fn offset_of(label: Label, bias: u64) -> Word {
    label + bias.wrapping_neg()
}

fn write_file_header(out: &mut Writer, entry_point: Label, segment_count: usize) {
    record!(out, FileHeader {
        e_ident.magic: u32::from_le_bytes(ELFMAG),
        e_ident.class: ELFCLASS64.0,
        e_ident.data: ELFDATA2LSB.0,
        e_ident.version: EV_CURRENT.0,
        e_type: ET_EXEC.0,
        e_machine: EM_X86_64.0,
        e_version: EV_CURRENT.0,
        e_entry: entry_point,
        e_phoff: size_of::<FileHeader>(),
        e_shoff: SECTION_HEADERS,
        e_ehsize: size_of::<FileHeader>(),
        e_phentsize: size_of::<SegmentHeader>(),
        e_phnum: segment_count,
        e_shentsize: size_of::<SectionHeader>(),
        e_shnum: SECTION_COUNT,
        e_shstrndx: SECTION_NAMES_INDEX,
    });
}

fn write_own_segment_headers(out: &mut Writer, code_bias: u64) {
    for (access, bias, start, ends) in [
        (Access::Execute, code_bias, CODE_START, [CODE_END, CODE_END]),
        (Access::Write, code_bias + PAGE, DATA_START, [DATA_END, ZEROED_END]),
    ] {
        let sizes = ends.map(|end| Datum::Distance(start, end));
        write_segment_header(out, access, start.into(), offset_of(start, bias), sizes);
    }
    let flags = Access::Write.segment_flags();
    record!(out, SegmentHeader { p_type: PT_GNU_STACK.0, p_flags: flags, p_align: 16 });
}

fn write_segment_header(
    out: &mut Writer,
    access: Access,
    address: Word,
    offset: Word,
    [file_size, memory_size]: [Datum; 2],
) {
    record!(
        out,
        SegmentHeader {
            p_type: PT_LOAD.0,
            p_flags: access.segment_flags(),
            p_offset: offset,
            p_vaddr: address,
            p_paddr: address,
            p_filesz: file_size,
            p_memsz: memory_size,
            p_align: PAGE,
        }
    );
}
