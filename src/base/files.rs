//! Platform-specific queries about files and standard streams.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// A device, and a file's number on it.
pub type Inode = (u64, u64);

pub use system::{directory_inode, duplicate, inode, input_is_null, is_regular};

pub fn output_is_file() -> bool {
    duplicate(io::stdout()).is_ok_and(|file| file.metadata().is_ok_and(|found| is_regular(&file, &found)))
}

#[cfg(unix)]
mod system {
    use std::fs;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};

    use super::{File, Inode, Metadata, Path, io};
    use crate::base::paths::NULL;

    /// A standard stream, without its buffer.
    pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
        stream.as_fd().try_clone_to_owned().map(File::from)
    }

    pub fn is_regular(_: &File, metadata: &Metadata) -> bool {
        metadata.is_file()
    }

    /// The file's unique identity, if the file system provides one.
    pub fn inode(metadata: &Metadata) -> Option<Inode> {
        (metadata.ino() != 0).then(|| (metadata.dev(), metadata.ino()))
    }

    pub fn directory_inode(path: &Path) -> Option<Inode> {
        inode(&fs::metadata(path).ok()?)
    }

    /// Compares device numbers, because `/dev/stdin` links to the device only on Linux with `/proc`.
    pub fn input_is_null() -> bool {
        let device = |found: io::Result<Metadata>| {
            found.ok().filter(|found| found.file_type().is_char_device()).map(|found| found.rdev())
        };
        let input = device(duplicate(io::stdin()).and_then(|file| file.metadata()));
        input.is_some() && input == device(fs::metadata(NULL))
    }
}

#[cfg(windows)]
mod system {
    use std::io::IsTerminal;
    use std::os::windows::io::AsHandle;

    use winapi_util::{Handle, HandleRef, file};

    use super::{File, Inode, Metadata, Path, io};

    pub fn duplicate(stream: impl AsHandle) -> io::Result<File> {
        stream.as_handle().try_clone_to_owned().map(File::from)
    }

    /// The metadata alone would call a pipe a file.
    pub fn is_regular(file: &File, metadata: &Metadata) -> bool {
        metadata.is_file() && file::typ(file).is_ok_and(|kind| kind.is_disk())
    }

    /// On ReFS and some network drives two files may share a number, so it cannot prove them equal.
    pub fn inode(_: &Metadata) -> Option<Inode> {
        None
    }

    pub fn directory_inode(path: &Path) -> Option<Inode> {
        let found = file::information(Handle::from_path_any(path).ok()?).ok()?;
        (found.file_index() != 0).then(|| (found.volume_serial_number(), found.file_index()))
    }

    /// True for any device but the console, and if there is no standard input.
    pub fn input_is_null() -> bool {
        let has_data = file::typ(HandleRef::stdin()).is_ok_and(|kind| kind.is_disk() || kind.is_pipe());
        !has_data && !io::stdin().is_terminal()
    }
}
