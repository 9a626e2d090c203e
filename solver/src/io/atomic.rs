//! Writing a file so that a reader sees the old contents or the new, never a part.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::message::{Error, ErrorKind, is_standard_stream};

/// Replaces the file at `path`, or leaves it as it was.
///
/// A symbolic link is followed, and an existing file keeps its permissions. What is not this call's to replace is added
/// to instead: a device, a pipe, an open descriptor such as `/dev/fd/3`, and wherever standard output or standard error
/// goes. The path `-` is standard output.
///
/// # Errors
/// If the file cannot be written. The error names it.
pub fn write_atomically(path: impl AsRef<Path>, contents: &[u8]) -> Result<(), Error> {
    let path = path.as_ref();
    let add_to = |stream: &mut dyn Write| stream.write_all(contents).and_then(|()| stream.flush());
    let write = || match Destination::of(path)? {
        Destination::StandardOutput => add_to(&mut io::stdout().lock()),
        Destination::StandardError => add_to(&mut io::stderr().lock()),
        Destination::Stream => add_to(&mut File::options().append(true).open(path)?),
        Destination::File(replacement) => replacement.finish(contents),
    };
    write().map_err(|error| unwritable(path, &error))
}

/// Tries out [`write_atomically`] without changing anything, to find a bad path before long work is done.
///
/// # Errors
/// If the file could not be written. The error names it.
pub fn check_writable(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    Destination::of(path).map(drop).map_err(|error| unwritable(path, &error))
}

/// Whether the path is `-`, or names the file, pipe or terminal that standard output goes to.
pub fn is_standard_output(path: &Path) -> bool {
    is_standard_stream(path) || is_open_as(path, io::stdout())
}

#[cfg(unix)]
fn is_open_as(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |found: io::Result<fs::Metadata>| found.ok().map(|found| (found.dev(), found.ino()));
    let open = identity(stream.as_fd().try_clone_to_owned().and_then(|stream| File::from(stream).metadata()));
    open.is_some() && open == identity(fs::metadata(path))
}

#[cfg(not(unix))]
fn is_open_as<S>(_: &Path, _: S) -> bool {
    false
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let error = match is_standard_stream(path) {
        true => Error::new(format!("cannot write to standard output: {error}")),
        false => Error::new(format!("cannot write the file: {error}")).in_file(path),
    };
    error.of_kind(ErrorKind::Access)
}

enum Destination {
    /// The standard streams are written through their own handles: a second one would have a position of its own.
    StandardOutput,
    StandardError,
    /// Renaming would destroy it, or what others have written to it.
    Stream,
    File(Replacement),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        if is_standard_output(path) {
            return Ok(Self::StandardOutput);
        }
        if is_open_as(path, io::stderr()) {
            return Ok(Self::StandardError);
        }
        let permissions = match fs::metadata(path) {
            Ok(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(existing) if !existing.is_file() || links(path).any(|link| is_descriptor(&link)) => {
                return Ok(Self::Stream);
            }
            Ok(existing) if existing.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
            Ok(existing) => Some(existing.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        Replacement::begin(links(path).last().unwrap_or_default(), permissions).map(Self::File)
    }
}

/// A temporary file beside its target. It is removed on drop unless it has taken the target's place.
struct Replacement {
    file: File,
    temporary: PathBuf,
    target: PathBuf,
}

impl Replacement {
    fn begin(target: PathBuf, permissions: Option<fs::Permissions>) -> io::Result<Self> {
        if target.file_name().is_none() || target.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::InvalidFilename.into());
        }
        let (file, temporary) = create_beside(&target)?;
        let replacement = Self { file, temporary, target };
        if let Some(permissions) = permissions {
            replacement.file.set_permissions(permissions)?;
        }
        Ok(replacement)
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

/// A path and the chain of links from it, whose end need not exist. The caller has ruled out a loop.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    std::iter::successors(Some(path.to_owned()), |link| Some(link.parent()?.join(fs::read_link(link).ok()?)))
}

/// Whether the path is an entry in a process's table of open files.
fn is_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder
        .is_some_and(|folder| folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd")))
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
