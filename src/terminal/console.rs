//! Standard output, and what a Windows console needs before it acts as a terminal.

pub use system::{Stdout, enable_escapes};

#[cfg(unix)]
mod system {
    use std::fs::File;
    use std::io::{self, Write};
    use std::mem::ManuallyDrop;
    use std::os::fd::{AsFd, FromRawFd};

    /// Makes a stream obey escape codes, and says whether it may be sent them.
    pub fn enable_escapes(_: impl AsFd) -> bool {
        true
    }

    /// Writes directly to the descriptor. `io::Stdout` would buffer by line, and report success if it is
    /// closed.
    pub struct Stdout(ManuallyDrop<File>);

    impl Stdout {
        pub fn new() -> Self {
            // SAFETY: the descriptor is open for the life of the process, and is not closed here.
            Self(ManuallyDrop::new(unsafe { File::from_raw_fd(libc::STDOUT_FILENO) }))
        }

        pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
            self.0.write_all(bytes)
        }

        pub fn finish(self) -> io::Result<()> {
            Ok(())
        }
    }
}

#[cfg(windows)]
mod system {
    use std::io::{self, Write};
    use std::os::windows::io::AsHandle;

    use encoding_rs::{Decoder, UTF_8};
    use winapi_util::console;
    use windows_sys::Win32::Foundation::ERROR_PIPE_NOT_CONNECTED;
    use windows_sys::Win32::System::Console::{ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING};

    use crate::base::files::duplicate;

    /// Only a console from before Windows 10, or one in its legacy mode, refuses.
    pub fn enable_escapes(stream: impl AsHandle) -> bool {
        const ESCAPES: u32 = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
        let Ok(file) = duplicate(stream) else { return true };
        console::mode(&file).map_or(true, |mode| console::set_mode(&file, mode | ESCAPES).is_ok())
    }

    /// A console accepts only text, so invalid UTF-8 becomes U+FFFD. Files and pipes get the bytes unchanged.
    pub struct Stdout {
        /// It holds a character that is split between two writes.
        console: Option<Decoder>,
    }

    impl Stdout {
        pub fn new() -> Self {
            enable_escapes(io::stdout());
            let is_console = duplicate(io::stdout()).is_ok_and(|file| console::mode(&file).is_ok());
            Self { console: is_console.then(|| UTF_8.new_decoder_without_bom_handling()) }
        }

        pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
            match &mut self.console {
                Some(decoder) => show(decoder, bytes, false),
                None => duplicate(io::stdout())?.write_all(bytes).map_err(|error| {
                    let is_gone = error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED as i32);
                    if is_gone { io::ErrorKind::BrokenPipe.into() } else { error }
                }),
            }
        }

        pub fn finish(self) -> io::Result<()> {
            self.console.map_or(Ok(()), |mut decoder| show(&mut decoder, b"", true))
        }
    }

    fn show(decoder: &mut Decoder, bytes: &[u8], last: bool) -> io::Result<()> {
        let room = decoder.max_utf8_buffer_length(bytes.len()).ok_or(io::ErrorKind::OutOfMemory)?;
        let mut text = String::with_capacity(room);
        // With that much room, all of the bytes are taken.
        let _ = decoder.decode_to_string(bytes, &mut text, last);
        io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush())
    }
}
