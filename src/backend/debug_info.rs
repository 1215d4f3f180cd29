//! DWARF for `-g`: the line table, and each function with the calls that were inlined into it.
//!
//! Only fasm knows addresses. So the emitter puts a numbered label, a *mark*, wherever the place in
//! the source changes; gimli takes those numbers for symbols; and where it would write a symbol's
//! address we write the label. Debuggers follow `rbp`, so there are no unwinding tables.

use std::convert::Infallible;
use std::iter::successors;
use std::ops::Range;

use bob_frontend::source::{Sources, Span};
use gimli::constants::*;
use gimli::write::{self as dwarf, Address, AttributeValue, LineString, UnitEntryId, Writer};
use gimli::{Encoding, Format, LineEncoding, LittleEndian};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fasm;
use super::x86::{Instruction, Label, Routine, Size};
use crate::ssa::{FunctionId, Module, SiteId, Sites};

const ENCODING: Encoding = Encoding { format: Format::Dwarf32, version: 4, address_size: 8 };

pub struct Marks<'a> {
    sites: &'a Sites,
    functions: Vec<(FunctionId, Vec<Mark>)>,
    entered_calls: FxHashSet<SiteId>,
    label_count: usize,
}

struct Mark {
    /// Those at the start and the end of its code.
    labels: Range<usize>,
    site: SiteId,
    part: Part,
}

/// Of a function. Breakpoints on lines go only in the body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Prologue,
    Body,
    Stub,
}

impl<'a> Marks<'a> {
    pub fn new(sites: &'a Sites) -> Self {
        Marks { sites, functions: Vec::new(), entered_calls: FxHashSet::default(), label_count: 0 }
    }

    /// The prologue counts as part of the first of `body` that has a place.
    pub fn begin_function(
        &mut self,
        out: &mut Routine,
        id: FunctionId,
        mut body: impl Iterator<Item = SiteId>,
    ) {
        self.functions.push((id, Vec::new()));
        let first = body.find(|&site| self.sites[site].has_place());
        if let Some(outermost) = successors(first, |&site| self.sites[site].caller).last() {
            self.add(out, outermost, Part::Prologue);
        }
    }

    /// Ties the code that follows in `out` to `site`.
    pub fn add(&mut self, out: &mut Routine, site: SiteId, part: Part) {
        if !self.sites[site].has_place() {
            return;
        }
        // An inlined call leaves no code on its own line, where a breakpoint could go.
        if let Some(call) = self.sites[site].caller
            && part == Part::Body
            && self.entered_calls.insert(call)
        {
            self.add(out, call, part);
            out.put([Instruction::Nop]);
        }
        let (_, marks) = self.functions.last_mut().expect("a function has begun");
        if marks.last().is_none_or(|last| (last.site, last.part) != (site, part)) {
            marks.push(Mark { labels: self.label_count..self.label_count + 1, site, part });
            self.put_label(out);
        }
    }

    pub fn end_function(&mut self, out: &mut Routine) {
        self.put_label(out);
    }

    fn put_label(&mut self, out: &mut Routine) {
        out.place(Label::Mark(self.label_count));
        self.label_count += 1;
    }
}

/// Each section that is not empty, with its name.
pub fn sections(marks: &Marks, module: &Module, sources: &Sources) -> Vec<(&'static str, Section)> {
    let mut builder = Builder::new(module, sources);
    for (id, marks) in marks.functions.iter().filter(|(_, marks)| !marks.is_empty()) {
        builder.add_lines(*id, marks);
        builder.add_function(*id, marks);
    }
    let mut sections = dwarf::Sections::new(Section::new());
    builder.finish().write(&mut sections).expect("the unit is well formed");

    let mut filled = Vec::new();
    let Ok(()) = sections.for_each_mut(|id, section| {
        if section.len() > 0 {
            filled.push((id.name(), std::mem::replace(section, Section::new())));
        }
        Ok::<_, Infallible>(())
    });
    filled
}

/// Makes the one compilation unit.
struct Builder<'a> {
    module: &'a Module,
    sources: &'a Sources,
    dwarf: dwarf::DwarfUnit,
    /// For each file of `sources`.
    files: Vec<dwarf::FileId>,
    /// The entry that describes a function apart from any copy of its code.
    origins: FxHashMap<FunctionId, UnitEntryId>,
    /// Each entry that has code, with the labels around the pieces of that code.
    scopes: Vec<(UnitEntryId, Vec<Range<usize>>)>,
}

impl<'a> Builder<'a> {
    fn new(module: &'a Module, sources: &'a Sources) -> Self {
        // The real folder would make the bytes depend on where the build ran.
        let (folder, main) = (".", sources.files[0].path.as_str());
        let text = |text: &str| LineString::String(text.into());
        let mut lines = dwarf::LineProgram::new(
            ENCODING,
            LineEncoding::default(),
            text(folder),
            None,
            text(main),
            None,
        );
        let here = lines.default_directory();
        let files =
            sources.files.iter().map(|it| lines.add_file(text(&it.path), here, None)).collect();

        let mut dwarf = dwarf::DwarfUnit::new(ENCODING);
        dwarf.unit.line_program = lines;
        let root = dwarf.unit.root();
        let producer = concat!("bob ", env!("CARGO_PKG_VERSION"));
        for (attribute, value) in
            [(DW_AT_name, main), (DW_AT_comp_dir, folder), (DW_AT_producer, producer)]
        {
            dwarf.unit.get_mut(root).set(attribute, AttributeValue::String(value.into()));
        }
        // What the ranges of addresses count from.
        dwarf.unit.get_mut(root).set(DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
        let scopes = vec![(root, Vec::new())];
        Builder { module, sources, dwarf, files, origins: FxHashMap::default(), scopes }
    }

    fn place(&self, span: Span) -> (dwarf::FileId, u64) {
        (self.files[span.file.0 as usize], self.sources[span.file].line_number(span.start) as u64)
    }

    fn add_lines(&mut self, id: FunctionId, marks: &[Mark]) {
        let is_adapter = self.module[id].declaration.is_adapter;
        let mut previous = None;
        for mark in marks {
            let site = &self.module.sites[mark.site];
            let (file, line) = self.place(site.span);
            let lines = &mut self.dwarf.unit.line_program;
            let current = (mark.part, file, line, site.caller);
            if previous != Some(current) {
                lines.set_address(address_of(mark.labels.start));
                // An adapter has a line only so that a debugger steps through it, not over it.
                let is_statement =
                    mark.part != Part::Stub && !(is_adapter && site.caller.is_none());
                let row = lines.row();
                (row.file, row.line, row.is_statement) = (file, line, is_statement);
                row.prologue_end = matches!(previous, Some((Part::Prologue, ..)));
                lines.generate_row();
            }
            previous = Some(current);
        }
        if let Some(last) = marks.last() {
            self.dwarf.unit.line_program.set_address(address_of(last.labels.end));
            self.dwarf.unit.line_program.end_sequence(0);
        }
    }

    fn add_function(&mut self, id: FunctionId, marks: &[Mark]) {
        let own = self.add_scope(0, DW_TAG_subprogram, id);
        // The scope of each inlined call, by its parent and its site.
        let mut inlined = FxHashMap::default();
        for mark in marks {
            let mut scope = own;
            self.extend(0, mark);
            self.extend(scope, mark);
            let chain: Vec<_> = self.module.sites.chain(mark.site).collect();
            for pair in chain.windows(2).rev() {
                let (callee, call) = (pair[0], pair[1]);
                scope = *inlined
                    .entry((scope, callee.caller, callee.function))
                    .or_insert_with(|| self.add_inlined(scope, callee.function, call.span));
                self.extend(scope, mark);
            }
        }
    }

    fn add_inlined(&mut self, parent: usize, callee: FunctionId, call: Span) -> usize {
        let scope = self.add_scope(parent, DW_TAG_inlined_subroutine, callee);
        let (file, line) = self.place(call);
        let entry = self.dwarf.unit.get_mut(self.scopes[scope].0);
        entry.set(DW_AT_call_file, AttributeValue::FileIndex(Some(file)));
        entry.set(DW_AT_call_line, AttributeValue::Udata(line));
        scope
    }

    fn add_scope(&mut self, parent: usize, tag: DwTag, function: FunctionId) -> usize {
        let origin = self.origin(function);
        let entry = self.dwarf.unit.add(self.scopes[parent].0, tag);
        self.dwarf.unit.get_mut(entry).set(DW_AT_abstract_origin, AttributeValue::UnitRef(origin));
        self.scopes.push((entry, Vec::new()));
        self.scopes.len() - 1
    }

    fn origin(&mut self, function: FunctionId) -> UnitEntryId {
        let unit = &mut self.dwarf.unit;
        *self.origins.entry(function).or_insert_with(|| {
            let id = unit.add(unit.root(), DW_TAG_subprogram);
            let entry = unit.get_mut(id);
            entry.set(DW_AT_name, AttributeValue::String(self.module.symbol_name(function).into()));
            entry.set(DW_AT_inline, AttributeValue::Inline(DW_INL_inlined));
            if function == self.module.entry {
                // A backtrace ends here.
                entry.set(DW_AT_main_subprogram, AttributeValue::FlagPresent);
            }
            id
        })
    }

    fn extend(&mut self, scope: usize, mark: &Mark) {
        let pieces = &mut self.scopes[scope].1;
        match pieces.last_mut() {
            Some(last) if last.end == mark.labels.start => last.end = mark.labels.end,
            _ => pieces.push(mark.labels.clone()),
        }
    }

    fn finish(mut self) -> dwarf::DwarfUnit {
        let unit = &mut self.dwarf.unit;
        for (entry, pieces) in self.scopes {
            let ranges = pieces.iter().map(|it| dwarf::Range::StartEnd {
                begin: address_of(it.start),
                end: address_of(it.end),
            });
            let list = unit.ranges.add(dwarf::RangeList(ranges.collect()));
            unit.get_mut(entry).set(DW_AT_ranges, AttributeValue::RangeListRef(list));
        }
        self.dwarf
    }
}

fn address_of(label: usize) -> Address {
    Address::Symbol { symbol: label, addend: 0 }
}

#[derive(Clone)]
pub struct Section {
    bytes: dwarf::EndianVec<LittleEndian>,
    /// The offset of each address in `bytes`, in order, with its label.
    addresses: Vec<(usize, usize)>,
}

impl Section {
    fn new() -> Self {
        Section { bytes: dwarf::EndianVec::new(LittleEndian), addresses: Vec::new() }
    }

    pub fn print(&self, out: &mut fasm::Writer) {
        let mut printed = 0;
        for &(offset, label) in &self.addresses {
            out.bytes(&self.bytes.slice()[printed..offset]);
            out.data(Size::Qword, [Label::Mark(label)]);
            printed = offset + usize::from(ENCODING.address_size);
        }
        out.bytes(&self.bytes.slice()[printed..]);
    }
}

impl Writer for Section {
    type Endian = LittleEndian;

    fn endian(&self) -> LittleEndian {
        LittleEndian
    }

    fn len(&self) -> usize {
        self.bytes.len()
    }

    fn write(&mut self, bytes: &[u8]) -> dwarf::Result<()> {
        self.bytes.write(bytes)
    }

    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> dwarf::Result<()> {
        self.bytes.write_at(offset, bytes)
    }

    fn write_address(&mut self, address: Address, size: u8) -> dwarf::Result<()> {
        let Address::Symbol { symbol, .. } = address else {
            return self.bytes.write_address(address, size);
        };
        self.addresses.push((self.len(), symbol));
        self.write_udata(0, size)
    }
}
