//! Reads source files, for the command line and for Boba's imports.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use bob_frontend::boba::Loader;
use bob_frontend::source::{MAX_SOURCE_BYTES, SourceFile};

use super::error::reason;

pub fn read(path: &Path) -> io::Result<SourceFile> {
    let mut bytes = Vec::new();
    // One byte more shows that a file is too large, even an endless one.
    File::open(path)?.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    SourceFile::decode(path.to_string_lossy().into_owned(), bytes).map_err(io::Error::other)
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
        read(&self.real_path(path)).map_err(|error| reason(&error))
    }
}
