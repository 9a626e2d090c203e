//! Writing a file so that a reader sees the old contents or the new, never a part.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Error;

/// Replaces the file at `path`, or leaves it as it was.
///
/// A symbolic link is followed, and an existing file keeps its permissions. A device or pipe is written directly.
///
/// # Errors
/// If the file cannot be written. The error names it.
pub fn write_atomically(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), Error> {
    let path = path.as_ref();
    let write = || match Replacement::begin(path)? {
        Some(replacement) => replacement.finish(contents),
        None => fs::write(path, contents),
    };
    write().map_err(|error| unwritable(path, &error))
}

/// Tries out [`write_atomically`] without changing anything, to find a bad path before long work is done.
///
/// # Errors
/// If the file could not be written. The error names it.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    Replacement::begin(path).map(drop).map_err(|error| unwritable(path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::new(format!("cannot write the file: {error}")).in_file(path)
}

/// A temporary file beside its target. It is removed on drop unless it has taken the target's place.
struct Replacement {
    file: File,
    temporary: PathBuf,
    target: PathBuf,
}

impl Replacement {
    /// `None` if the path is a device or a pipe, which renaming would destroy.
    fn begin(path: &Path) -> io::Result<Option<Self>> {
        let permissions = match fs::metadata(path) {
            Ok(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(existing) if !existing.is_file() => return Ok(None),
            Ok(existing) if existing.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
            Ok(existing) => Some(existing.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let target = follow_links(path);
        if target.file_name().is_none() || target.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::InvalidFilename.into());
        }
        let (file, temporary) = create_beside(&target)?;
        let replacement = Self { file, temporary, target };
        if let Some(permissions) = permissions {
            replacement.file.set_permissions(permissions)?;
        }
        Ok(Some(replacement))
    }

    fn finish(mut self, contents: &[u8]) -> io::Result<()> {
        self.file.write_all(contents)?;
        self.file.sync_all()?;
        fs::rename(&self.temporary, &self.target)
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        // After a rename there is nothing to remove, and after a failure that failure is the one to report.
        let _ = fs::remove_file(&self.temporary);
    }
}

/// The end of a chain of links, which need not exist. The caller has ruled out a loop.
fn follow_links(path: &Path) -> PathBuf {
    let mut target = path.to_owned();
    while let Ok(next) = fs::read_link(&target) {
        target.pop();
        target.push(next);
    }
    target
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    loop {
        let name = format!(".adaro-{}-{}.tmp", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let temporary = target.with_file_name(name);
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((created?, temporary)),
        }
    }
}
