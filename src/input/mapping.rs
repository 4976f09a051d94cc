//! Large files, mapped into memory rather than copied.
//!
//! A mapping reflects what other processes write to the file, so after using its bytes, check whether it [has
//! changed](Mapping::has_changed).
//!
//! Reading a mapped page that was truncated away, or that the disk cannot deliver, raises SIGBUS. The handler
//! names the file and exits with status 2.

use std::fs::{File, Metadata};
use std::io::{self, Seek};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::SystemTime;

use crate::base::join;

pub const CHANGED: &str = "the file was changed during the comparison";

pub struct Mapping {
    // Declared first, so that it is dropped before the pages are unmapped.
    _watch: watch::Watch,
    map: memmap2::Mmap,
    origin: Arc<Origin>,
}

/// A file, and what was known of it before it was mapped.
struct Origin {
    file: File,
    /// Safe to print.
    #[cfg_attr(not(unix), expect(dead_code))]
    name: String,
    size: u64,
    /// The mtime. Unlike the ctime, it does not change when an editor replaces the file with a new one.
    modified: Option<SystemTime>,
}

impl Origin {
    fn has_changed(&self) -> bool {
        !self.file.metadata().is_ok_and(|now| now.len() == self.size && now.modified().ok() == self.modified)
    }
}

impl Mapping {
    /// `None` if the file cannot be mapped, and must be read.
    pub fn new(file: &File, metadata: &Metadata, path: &Path) -> Option<Self> {
        // SAFETY: the map is read-only. Another process can still change the
        // file; every access is bounds-checked against the fixed length, and
        // `Watch` turns a vanished page into an orderly exit.
        let map = unsafe { memmap2::Mmap::map(file) }.ok()?;
        let origin = Arc::new(Origin {
            file: file.try_clone().ok()?,
            name: path.to_string_lossy().escape_debug().to_string(),
            size: metadata.len(),
            modified: metadata.modified().ok(),
        });
        Some(Self { _watch: watch::Watch::new(&map, &origin)?, map, origin })
    }

    /// The system updates the mtime before the contents, so if this is false, everything read so far is the
    /// original.
    pub fn has_changed(&self) -> bool {
        self.origin.has_changed()
    }

    /// The file, to be read from its start.
    pub fn file(&self) -> io::Result<File> {
        let mut file = self.origin.file.try_clone()?;
        file.rewind()?;
        Ok(file)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Compares on two threads and releases pages as it goes, so that equal files use little memory.
    pub fn same_bytes(&self, other: &Self) -> bool {
        const STEP: usize = 4 << 20;
        let length = self.map.len();
        let (next, differs) = (AtomicUsize::new(0), AtomicBool::new(length != other.map.len()));
        let step = || {
            let start = next.fetch_add(STEP, Relaxed);
            let range = start..length.min(start + STEP);
            if range.is_empty() || differs.load(Relaxed) {
                return false;
            }
            let same = self.map[range.clone()] == other.map[range.clone()];
            if same {
                self.release(&range);
                other.release(&range);
            }
            !differs.fetch_or(!same, Relaxed) && same
        };
        if step() {
            join(length > 2 * STEP, || while step() {}, || while step() {});
        }
        !differs.into_inner()
    }

    fn release(&self, _range: &Range<usize>) {
        // SAFETY: the pages are clean and backed by the file, so a later access
        // brings the same bytes back. If the advice fails, they just stay.
        #[cfg(unix)]
        let _ = unsafe {
            self.map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, _range.start, _range.len())
        };
    }
}

#[cfg(unix)]
mod watch {
    use std::ops::Range;
    use std::panic;
    use std::sync::{Arc, Mutex, Once};

    use super::{CHANGED, Origin};
    use crate::base::fatal;

    /// The addresses of each live mapping, and its file.
    static MAPPED: Mutex<Vec<(Range<usize>, Arc<Origin>)>> = Mutex::new(Vec::new());

    pub struct Watch(usize);

    impl Watch {
        pub fn new(bytes: &[u8], origin: &Arc<Origin>) -> Option<Self> {
            static HANDLERS: Once = Once::new();
            HANDLERS.call_once(|| {
                catch_bus_errors();
                blame_changes_for_panics();
            });
            let start = bytes.as_ptr() as usize;
            MAPPED.lock().ok()?.push((start..start + bytes.len(), origin.clone()));
            Some(Self(start))
        }
    }

    fn catch_bus_errors() {
        // SAFETY: all zeros is a valid `sigaction`, and the handler has the
        // signature that `SA_SIGINFO` calls for.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        }
    }

    /// If a file changes between two passes over it, the second can panic. Report the change instead.
    fn blame_changes_for_panics() {
        let otherwise = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if let Ok(mapped) = MAPPED.try_lock()
                && let Some((_, origin)) = mapped.iter().find(|(_, origin)| origin.has_changed())
            {
                fatal::exit(&[&origin.name, ": ", CHANGED]);
            }
            otherwise(panic);
        }));
    }

    impl Drop for Watch {
        fn drop(&mut self) {
            if let Ok(mut mapped) = MAPPED.lock() {
                mapped.retain(|(addresses, _)| addresses.start != self.0);
            }
        }
    }

    extern "C" fn on_bus_error(_: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: the kernel passes a valid `siginfo_t`, which has an address for SIGBUS.
        let address = unsafe { (*info).si_addr() } as usize;
        // No thread touches mapped pages while it holds the lock, so this cannot deadlock.
        let mapped = MAPPED.lock();
        let mut files = mapped.iter().flat_map(|mapped| mapped.iter());
        let name = files
            .find(|(addresses, _)| addresses.contains(&address))
            .map_or("input", |(_, origin)| &origin.name);
        fatal::exit(&[name, ": the file was truncated, or failed to read, during the comparison"]);
    }
}

/// Elsewhere a mapped file cannot be truncated.
#[cfg(not(unix))]
mod watch {
    pub struct Watch;

    impl Watch {
        pub fn new(_: &[u8], _: &std::sync::Arc<super::Origin>) -> Option<Self> {
            Some(Self)
        }
    }
}
