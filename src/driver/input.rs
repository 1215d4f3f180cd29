//! Reads source text, for the command line and for Boba's imports.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use bob_frontend::boba::Loader;
use bob_frontend::source::{MAX_SOURCE_BYTES, SourceFile};

use super::error::reason;
use super::streams::Stream;

/// Where the text of a program comes from.
#[derive(Clone, Copy, Debug)]
pub enum Origin<'a> {
    File(&'a Path),
    StandardInput,
    Text(&'a OsStr),
}

impl<'a> Origin<'a> {
    /// What FILE means on the command line.
    pub fn from_argument(file: &'a OsStr) -> Self {
        if file == "-" { Origin::StandardInput } else { Origin::File(file.as_ref()) }
    }

    /// What diagnostics call it.
    pub fn name(self) -> &'a Path {
        match self {
            Origin::File(path) => path,
            Origin::StandardInput => "<stdin>".as_ref(),
            Origin::Text(_) => "<command line>".as_ref(),
        }
    }

    /// Whether it lies in a folder, where results can be put beside it.
    pub fn is_in_folder(self) -> bool {
        matches!(self, Origin::File(path) if Stream::named(path).is_none())
    }

    pub(super) fn read(self) -> io::Result<SourceFile> {
        let source: Box<dyn Read> = match self {
            Origin::File(path) => match Stream::named(path) {
                Some(stream) => Box::new(stream),
                None => Box::new(File::open(path)?),
            },
            Origin::StandardInput => Box::new(Stream::INPUT),
            Origin::Text(text) => Box::new(text.as_bytes()),
        };
        let mut bytes = Vec::new();
        // One byte more shows that a file is too large, even an endless one.
        source.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        SourceFile::decode(self.name().to_string_lossy().into(), bytes).map_err(io::Error::other)
    }
}

/// Comments and strings may hold any byte, so ask this only of a file that does not compile.
pub fn looks_binary(file: &SourceFile) -> bool {
    let start = &file.text[..file.text.len().min(1024)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=6 | 14..=26 | 28..=31)).count();
    controls >= 4 && controls * 20 >= start.len()
}

/// The same for every path that leads to one file.
pub fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
}

/// Finds the imports of the program whose main file is `main`.
pub struct Imports<'a> {
    pub main: &'a Path,
}

impl Imports<'_> {
    /// The front end knows paths as text, which the main file's folder need not be.
    fn real_path(&self, path: &str) -> PathBuf {
        let folder = self.main.parent().unwrap_or(self.main);
        match Path::new(path).strip_prefix(&*folder.to_string_lossy()) {
            _ if path == self.main.to_string_lossy() => self.main.into(),
            Ok(rest) if folder.to_str().is_none() => folder.join(rest),
            _ => path.into(),
        }
    }
}

impl Loader for Imports<'_> {
    fn identify(&mut self, path: &str) -> Option<String> {
        identity(&self.real_path(path)).map(|(device, inode)| format!("{device}:{inode}"))
    }

    fn read(&mut self, path: &str) -> Result<SourceFile, String> {
        Origin::File(&self.real_path(path)).read().map_err(|error| reason(&error))
    }
}
