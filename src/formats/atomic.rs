//! Writes a file so that it is either whole or as it was.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{FileError, Flaw};

pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    let fill = |file: &fs::File| {
        let mut buffered = BufWriter::new(file);
        write(&mut buffered)?;
        buffered.flush()
    };
    let written = match Destination::of(path) {
        Ok(Destination::Stream) => fs::File::create(path).and_then(|stream| fill(&stream)),
        Ok(Destination::File { draft, target }) => fill(draft.as_file())
            .and_then(|()| draft.as_file().sync_all())
            .and_then(|()| draft.persist(target).map(drop).map_err(|failure| failure.error)),
        Err(error) => Err(error),
    };
    written.map_err(|error| not_written(path, &error))
}

/// Fails as a save to `path` would, so that a long run does not start in vain.
pub(crate) fn check_writable(path: &Path) -> Result<(), FileError> {
    Destination::of(path).map(drop).map_err(|error| not_written(path, &error))
}

fn not_written(path: &Path, error: &io::Error) -> FileError {
    Flaw::of_system("written", error).in_file(path)
}

enum Destination {
    /// A pipe or a device, which must not be replaced by a file.
    Stream,
    File {
        draft: NamedTempFile,
        target: PathBuf,
    },
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        match &existing {
            Some(found) if found.is_dir() => return Err(io::Error::other("it is a folder")),
            Some(found) if !found.is_file() => return Ok(Self::Stream),
            Some(found) if found.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            _ => {}
        }
        // Replace the file that a link points to, not the link.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().filter(|folder| folder.is_dir());
        let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
        // Opened like any other file, the draft gets the usual permissions and not a private file's.
        let draft =
            tempfile::Builder::new().prefix(".packscope-").make_in(folder, |path| fs::File::create_new(path))?;
        if let Some(found) = existing {
            draft.as_file().set_permissions(found.permissions())?;
        }
        Ok(Self::File { draft, target })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_earlier_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.json");
        write_atomically(&path, |file| file.write_all(b"earlier")).unwrap();
        let error = write_atomically(&path, |file| {
            file.write_all(&[b'x'; 100_000])?;
            Err(io::Error::other("No space left on device"))
        });
        assert!(error.unwrap_err().to_string().ends_with("kept.json: cannot be written: no space left on device"));
        assert_eq!(fs::read(&path).unwrap(), b"earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
