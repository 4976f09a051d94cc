//! The lines that name the files above a diff.

use std::time::SystemTime;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use crate::base::Pair;
use crate::render::comparison::{Comparison, Name};
use crate::render::paint::{Page, Style, names};

/// `diff -r old/name new/name`, above a pair that was found in directories.
pub fn command(page: &mut Page, pair: &Comparison) {
    let Some(switches) = pair.switches else { return };
    let reader = page.options.reader.is_person();
    page.style(Some(Style::Header).filter(|_| reader));
    page.put("diff");
    page.text(switches);
    for name in pair.names.each().both() {
        page.put(" ");
        page.text(&names::for_header(names::bytes(name.shown()), reader));
    }
    page.newline();
}

/// Lines that git supplies or expects above a file's diff.
pub fn preamble(page: &mut Page, lines: &[Vec<u8>]) {
    for line in lines {
        page.styled(Style::Header, line);
        page.newline();
    }
}

/// A line for each file, after its mark.
pub fn files(page: &mut Page, marks: Pair<&str>, names: &Pair<Name>, posix_times: bool) {
    for (mark, name) in marks.zip(names.each()).both() {
        page.style(Style::Header);
        write!(page, "{mark} ");
        if let Some(label) = &name.label {
            page.text(names::bytes(label));
            if name.label_is_path && names::bytes(label).contains(&b' ') {
                page.put("\t");
            }
        } else {
            page.text(&names::for_header(names::bytes(&name.path), page.options.reader.is_person()));
            page.put("\t");
            time(page, name.modified, posix_times);
        }
        page.newline();
    }
}

fn time(page: &mut Page, time: SystemTime, posix: bool) {
    let far = if time < SystemTime::UNIX_EPOCH { Timestamp::MIN } else { Timestamp::MAX };
    let time = Timestamp::try_from(time).unwrap_or(far);
    let offset = local_offset(time).unwrap_or(Offset::UTC);
    let local = time.to_zoned_datetime(TimeZone::fixed(offset));
    if posix {
        return write!(page, "{}", local.strftime("%a %b %e %H:%M:%S %Y"));
    }
    // Some old offsets have seconds, which `patch` cannot read.
    let (sign, minutes) = (if offset.seconds() < 0 { '-' } else { '+' }, offset.seconds().abs() / 60);
    write!(page, "{} {sign}{:02}{:02}", local.strftime("%Y-%m-%d %H:%M:%S.%9f"), minutes / 60, minutes % 60);
}

/// From the C library, which reads one zone's file where a database would list them all.
#[cfg(unix)]
fn local_offset(time: Timestamp) -> Option<Offset> {
    let seconds = time.as_second() as _;
    // SAFETY: all zeros is a valid `tm`, both pointers are to live values, and
    // nothing in this program changes the environment that the call reads.
    let local = unsafe {
        let mut local: libc::tm = std::mem::zeroed();
        (!libc::localtime_r(&seconds, &mut local).is_null()).then_some(local)?
    };
    Offset::from_seconds(local.tm_gmtoff as i32).ok()
}

#[cfg(windows)]
fn local_offset(time: Timestamp) -> Option<Offset> {
    Some(time.to_zoned_datetime(TimeZone::try_system().ok()?).offset())
}
