//! Large files, mapped into memory rather than copied.
//!
//! Touching a mapped page that a truncation removed, or that the disk cannot
//! deliver, raises SIGBUS. The handler names the file and exits with status 2.

use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::base::join;

pub struct Mapping {
    // Declared first, so that it is withdrawn before the pages are unmapped.
    _watch: watch::Watch,
    map: memmap2::Mmap,
}

impl Mapping {
    /// `None` if the file cannot be mapped, and must be read.
    pub fn new(file: &File, path: &Path) -> Option<Self> {
        // SAFETY: the map is read-only. Another process can still change the
        // file; every access is bounds-checked against the fixed length, and
        // `Watch` turns a vanished page into an orderly exit.
        let map = unsafe { memmap2::Mmap::map(file) }.ok()?;
        Some(Self { _watch: watch::Watch::new(&map, path)?, map })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Compares on two threads, giving pages back as it goes, so that equal files take no memory.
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
    use std::path::Path;
    use std::sync::{Mutex, Once};

    use crate::base::fatal;

    /// The addresses of each live mapping, and its file's name.
    static MAPPED: Mutex<Vec<(Range<usize>, String)>> = Mutex::new(Vec::new());

    pub struct Watch(usize);

    impl Watch {
        pub fn new(bytes: &[u8], path: &Path) -> Option<Self> {
            static HANDLER: Once = Once::new();
            // SAFETY: all zeros is a valid `sigaction`, and the handler has the
            // signature that `SA_SIGINFO` calls for.
            HANDLER.call_once(|| unsafe {
                let mut action: libc::sigaction = std::mem::zeroed();
                action.sa_sigaction = on_bus_error as *const () as usize;
                action.sa_flags = libc::SA_SIGINFO;
                libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
            });
            let start = bytes.as_ptr() as usize;
            let name = path.to_string_lossy().escape_debug().to_string();
            MAPPED.lock().ok()?.push((start..start + bytes.len(), name));
            Some(Self(start))
        }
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
        let name =
            files.find(|(addresses, _)| addresses.contains(&address)).map_or("input", |(_, name)| name);
        fatal::exit(&[name, ": the file was truncated, or failed to read, during the comparison"]);
    }
}

/// Elsewhere a mapped file cannot be truncated.
#[cfg(not(unix))]
mod watch {
    pub struct Watch;

    impl Watch {
        pub fn new(_: &[u8], _: &std::path::Path) -> Option<Self> {
            Some(Self)
        }
    }
}
