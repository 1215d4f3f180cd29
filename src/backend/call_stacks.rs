//! The tables that turn return addresses into call stacks. They cost nothing until an error.

use std::collections::BTreeMap;

use bob_frontend::source::{FileId, Sources, Span};
use bob_runtime::abi;
use rustc_hash::FxHashMap;

use super::record::{TextPool, record, write_bytes};
use super::statics::FunctionLabel;
use super::{Assembly, Program, put, routines};
use crate::ssa::*;

/// A call. The `n`th has the label `.rn` after it.
pub struct Return {
    pub function: FunctionId,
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
fn frames(program: &Program) -> (Vec<Frame>, Vec<(String, usize)>) {
    let (mut frames, mut indices, mut returns) = (Vec::new(), FxHashMap::default(), Vec::new());
    for (number, call) in program.returns.iter().enumerate() {
        let chain = program.module.sites.chain(call.site).skip(call.is_tail.into());
        let shown: Vec<&Site> = chain.filter(|site| !site.is_hidden).collect();
        let innermost = shown.iter().rev().fold(None, |caller, site| {
            let frame = Frame { function: site.function, span: site.span, caller };
            Some(*indices.entry(frame).or_insert_with(|| {
                frames.push(frame);
                frames.len() - 1
            }))
        });
        let label = format!("{}.r{number}", FunctionLabel(program.module, call.function));
        returns.extend(innermost.map(|frame| (label, frame)));
    }
    (frames, returns)
}

pub fn write(out: &mut Assembly, sources: &Sources, program: &Program) {
    if program.module.dialect.is_some() {
        write_for_runtime(out, sources, program);
    } else if routines::needs_traceback(program) {
        write_for_traceback(&mut out.text, sources, program);
    }
}

fn write_for_runtime(out: &mut Assembly, sources: &Sources, program: &Program) {
    let (module, (frames, returns)) = (program.module, frames(program));
    put!(out.text, "\n\talign 8\nreturns:");
    for (label, frame) in &returns {
        record!(out.text, abi::Return { address: label, site: frame });
    }

    let (mut names, mut files) = (TextPool::default(), BTreeMap::<FileId, usize>::new());
    put!(out.text, "sites:");
    for frame in &frames {
        let name = match module[frame.function].declaration.name.as_str() {
            "" if frame.function != module.entry => "anonymous",
            name => name,
        };
        let next_file = files.len();
        record!(
            out.text,
            abi::Site {
                function: format_args!("names+{}", names.add(name.as_bytes())),
                file: *files.entry(frame.span.file).or_insert(next_file),
                start: frame.span.start,
                end: frame.span.end,
                caller: frame.caller.map_or(abi::Site::OUTERMOST, |caller| caller as u32),
            }
        );
    }

    let mut files: Vec<_> = files.into_iter().collect();
    files.sort_by_key(|&(_, index)| index);
    put!(out.text, "\talign 8\nfiles:");
    for &(file, _) in &files {
        let file = &sources[file];
        record!(out.text, abi::File {
            path.bytes: format_args!("names+{}", names.add(file.path.as_bytes())),
            path.length: file.path.len(),
            text.bytes: format_args!("names+{}", names.add(&file.text)),
            text.length: file.text.len(),
        });
    }
    put!(
        out.text,
        "return_count = {}\nsite_count = {}\nfile_count = {}",
        returns.len(),
        frames.len(),
        files.len()
    );
    out.attach("names", names.bytes);
}

/// The format is described in `traceback.asm`.
fn write_for_traceback(out: &mut String, sources: &Sources, program: &Program) {
    let (frames, returns) = frames(program);
    put!(out, "\nreturns:");
    returns.iter().for_each(|(label, frame)| put!(out, "\tdd {label}, frame{frame}"));
    put!(out, "returns_end:");

    let mut names = TextPool::default();
    for (index, frame) in frames.iter().enumerate() {
        let (file, name) =
            (&sources[frame.span.file], &program.module[frame.function].declaration.name);
        let caller = frame.caller.map_or("0".into(), |caller| format!("frame{caller}"));
        let path = names.add(format!("{}, line ", file.path).as_bytes());
        let name = names.add(format!(" in {name}\n").as_bytes());
        let number = names.add(file.line_number(frame.span.start).to_string().as_bytes());
        put!(out, "frame{index} dd names+{path}, names+{number}, names+{name}, {caller}");
    }
    put!(out, "names:");
    write_bytes(out, &names.bytes);
}
