//! The tables that turn return addresses into call stacks. They cost nothing until an error.

use std::collections::BTreeMap;

use bob_frontend::source::{FileId, Sources, Span};
use bob_runtime::abi;
use rustc_hash::FxHashMap;

use super::table::Table;
use super::text_pool::TextPool;
use crate::backend::fasm::{Writer, record};
use crate::backend::x86::{Label, Word};
use crate::ssa::*;

pub const RETURNS: Table = Table::named("returns", "return_count");
pub const SITES: Table = Table::named("sites", "site_count");
pub const FILES: Table = Table::named("files", "file_count");
const NAMES: Label = Label::Named("names");

/// The `n`th has `Label::Return(n)` after it.
pub struct Call {
    pub site: SiteId,
    /// The innermost frame of the site is left out.
    pub is_tail: bool,
}

/// One line of a call stack, with the index of the next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    function: FunctionId,
    span: Span,
    caller: Option<usize>,
}

/// The distinct frames that are shown, and for each call that has any, its label and innermost one.
fn frames(module: &Module, calls: &[Call]) -> (Vec<Frame>, Vec<(Label, usize)>) {
    let (mut frames, mut indices, mut returns) = (Vec::new(), FxHashMap::default(), Vec::new());
    for (number, call) in calls.iter().enumerate() {
        let chain = module.sites.chain(call.site).skip(call.is_tail.into());
        let shown: Vec<&Site> = chain.filter(|site| !site.is_hidden).collect();
        let innermost = shown.iter().rev().fold(None, |caller, site| {
            let frame = Frame { function: site.function, span: site.span, caller };
            Some(*indices.entry(frame).or_insert_with(|| {
                frames.push(frame);
                frames.len() - 1
            }))
        });
        returns.extend(innermost.map(|frame| (Label::Return(number), frame)));
    }
    (frames, returns)
}

pub fn write_for_runtime(out: &mut Writer, module: &Module, sources: &Sources, calls: &[Call]) {
    let (frames, returns) = frames(module, calls);
    out.align(8);
    RETURNS.begin(out, returns.len());
    for (label, frame) in returns {
        record!(out, abi::Return { address: label, site: frame });
    }

    let (mut names, mut files) = (TextPool::default(), BTreeMap::<FileId, usize>::new());
    SITES.begin(out, frames.len());
    for frame in &frames {
        let name = match module[frame.function].declaration.name.as_str() {
            "" if frame.function != module.entry => "anonymous",
            name => name,
        };
        let next_file = files.len();
        record!(
            out,
            abi::Site {
                function: NAMES + names.add(name.as_bytes()),
                file: *files.entry(frame.span.file).or_insert(next_file),
                start: frame.span.start,
                end: frame.span.end,
                caller: frame.caller.map_or(abi::Site::OUTERMOST, |caller| caller as u32),
            }
        );
    }

    let mut files: Vec<_> = files.into_iter().collect();
    files.sort_by_key(|&(_, index)| index);
    out.align(8);
    FILES.begin(out, files.len());
    for (file, _) in files {
        let file = &sources[file];
        record!(out, abi::File {
            path.bytes: NAMES + names.add(file.path.as_bytes()),
            path.length: file.path.len(),
            text.bytes: NAMES + names.add(&file.text),
            text.length: file.text.len(),
        });
    }
    out.attach(NAMES, names.bytes);
}

/// An entry of [`RETURNS`] in a program with no runtime. They are in ascending order.
#[repr(C)]
pub struct TracebackReturn {
    pub address: u32,
    /// The address of a [`TracebackFrame`].
    pub frame: u32,
}

/// A line of a traceback: the addresses of three texts, each ended by a NUL.
#[repr(C)]
pub struct TracebackFrame {
    pub path: u32,
    pub line: u32,
    pub function: u32,
    /// The frame that this one was inlined into, or 0.
    pub caller: u32,
}

pub fn write_for_traceback(out: &mut Writer, module: &Module, sources: &Sources, calls: &[Call]) {
    let (frames, returns) = frames(module, calls);
    RETURNS.begin(out, returns.len());
    for (label, frame) in returns {
        record!(out, TracebackReturn { address: label, frame: Label::Frame(frame) });
    }

    let mut names = TextPool::default();
    let mut text = |text: String| NAMES + names.add(text.as_bytes());
    for (index, frame) in frames.iter().enumerate() {
        let file = &sources[frame.span.file];
        out.place(Label::Frame(index));
        record!(
            out,
            TracebackFrame {
                path: text(format!("{}, line ", file.path)),
                line: text(file.line_number(frame.span.start).to_string()),
                function: text(format!(" in {}\n", module[frame.function].declaration.name)),
                caller: frame.caller.map_or(Word::ZERO, |caller| Label::Frame(caller).into()),
            }
        );
    }
    out.place(NAMES);
    out.bytes(&names.bytes);
}
