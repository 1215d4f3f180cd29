//! Writes results so that nobody ever sees half of one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use super::signals::HeldSignals;
use super::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Text,
    Executable,
}

pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).map_err(Error::from_standard_output)
}

/// Puts `bytes` at `path` in one step, or leaves what was there.
pub fn write(path: &Path, bytes: &[u8], kind: Kind) -> io::Result<()> {
    match fs::metadata(path) {
        // Renaming would replace a device such as /dev/null, or a link, rather than write to it.
        Ok(existing) if !existing.is_file() => fs::write(path, bytes),
        Ok(_) => replace(&fs::canonicalize(path)?, bytes, kind),
        Err(_) => replace(path, bytes, kind),
    }
}

fn replace(path: &Path, bytes: &[u8], kind: Kind) -> io::Result<()> {
    // The umask applies to these.
    let mode = match kind {
        Kind::Text => 0o666,
        Kind::Executable => 0o777,
    };
    let create = |name: &Path| File::options().write(true).create_new(true).mode(mode).open(name);
    let folder = path.parent().unwrap_or(Path::new("."));
    let _signals = HeldSignals::new()?;
    // Unlike `tempfile_in`, this keeps the temporary name out of its errors.
    let (mut file, name) =
        tempfile::Builder::new().prefix(".bob-").make_in(folder, create)?.into_parts();
    file.write_all(bytes)?;
    // Nobody could run it while it is open for writing.
    drop(file);
    name.persist(path).map_err(|failure| failure.error)
}
