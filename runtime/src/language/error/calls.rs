//! The call stack: compiled frames from the chain of `rbp`, merged with the interpreter's own.

use core::ffi::CStr;
use core::ptr::{null_mut, with_exposed_provenance};
use core::slice;

use bob_frontend::source::{SourceFile, Span};
use rustix::mm::{self, MapFlags, ProtFlags};

use crate::language::program;
use crate::layout::abi::{Executable, Return, Site};
use crate::system::global::variables;
use crate::system::stack::Frame;

/// A range of bytes in a source text.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub path: &'a [u8],
    pub text: &'a [u8],
    pub start: u32,
    pub end: u32,
}

impl<'a> Place<'a> {
    pub fn new(file: &'a SourceFile, span: Span) -> Self {
        Place { path: file.path.as_bytes(), text: &file.text, start: span.start, end: span.end }
    }
}

/// One line of a call stack.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// Empty for the top level.
    pub function: &'a [u8],
    pub place: Place<'a>,
}

/// A frame of the interpreter's.
pub struct Interpreted<'a> {
    /// `None` if it is not shown.
    pub call: Option<Call<'a>>,
    /// Where on the machine's stack the interpreter is running it.
    pub stack_address: usize,
}

variables! {
    /// Gives the interpreter's call that is so many from the innermost.
    pub static INTERPRETED_FRAME: Option<fn(usize) -> Option<Interpreted<'static>>> = None;
}

pub struct CallStack {
    innermost: *const Frame,
    /// The executable's returns in order of address, if there was memory for them.
    sorted_returns: Option<&'static [u64]>,
}

impl CallStack {
    /// # Safety
    /// As for [`Frame::chain`], while the result is used.
    pub unsafe fn from(innermost: *const Frame) -> CallStack {
        let sorted_returns = program::executable().and_then(|it| sorted(it.returns.as_slice()));
        CallStack { innermost, sorted_returns }
    }

    /// Visits the calls that are shown, the innermost first.
    pub fn for_each(&self, visit: &mut dyn FnMut(Call<'static>)) {
        let mut interpreted = (0..).map_while(|at| INTERPRETED_FRAME.get()?(at)).peekable();
        // SAFETY: promised to `from`.
        for (frame, return_address) in unsafe { Frame::chain(self.innermost) } {
            while let Some(inner) = interpreted.next_if(|inner| inner.stack_address < frame) {
                inner.call.map(&mut *visit);
            }
            let Some(executable) = program::executable() else { continue };
            let mut next = self.site_of(executable, return_address).unwrap_or(Site::OUTERMOST);
            while let Some(site) = executable.sites.as_slice().get(next as usize) {
                call_at(executable, site).map(&mut *visit);
                next = site.caller;
            }
        }
        interpreted.filter_map(|frame| frame.call).for_each(visit);
    }

    fn site_of(&self, executable: &Executable, address: usize) -> Option<u32> {
        let Some(sorted) = self.sorted_returns else {
            let mut returns = executable.returns.as_slice().iter();
            return returns.find(|it| it.address as usize == address).map(|it| it.site);
        };
        let at = sorted.binary_search_by_key(&(address as u64), |entry| entry >> 32).ok()?;
        Some(sorted[at] as u32)
    }
}

/// Each is an address above a site. The memory is never given back: the executable is ending.
fn sorted(returns: &[Return]) -> Option<&'static [u64]> {
    let (bytes, access) = (size_of_val(returns), ProtFlags::READ | ProtFlags::WRITE);
    // SAFETY: the mapping is new, zeroed and that long.
    let entries: &mut [u64] = unsafe {
        let start = mm::mmap_anonymous(null_mut(), bytes, access, MapFlags::PRIVATE).ok()?;
        slice::from_raw_parts_mut(start.cast(), returns.len())
    };
    for (entry, Return { address, site }) in entries.iter_mut().zip(returns) {
        *entry = u64::from(*address) << 32 | u64::from(*site);
    }
    entries.sort_unstable();
    Some(entries)
}

fn call_at(executable: &Executable, site: &Site) -> Option<Call<'static>> {
    let file = executable.files.as_slice().get(site.file as usize)?;
    let (path, text) = (file.path.as_bytes(), file.text.as_bytes());
    // SAFETY: the compiler put a name and a NUL there.
    let function = unsafe { CStr::from_ptr(with_exposed_provenance(site.function as usize)) };
    let place = Place { path, text, start: site.start, end: site.end };
    Some(Call { function: function.to_bytes(), place })
}
