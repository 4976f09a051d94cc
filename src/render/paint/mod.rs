//! What the formats share: the page, styles, escapes, and one line of input.

mod colouring;
mod each_hunk;
pub mod fold;
pub mod glyphs;
mod hunks;
pub mod line;
pub mod moves;
pub mod names;
mod options;
mod page;
mod palette;
pub mod theme;
pub mod wrap;

pub use colouring::Colouring;
pub use each_hunk::{each_hunk, each_hunk_in_turn};
pub use fold::{Folding, Wrapped};
pub use glyphs::escaped;
pub use hunks::{Gutter, Hunks, Ranges, digits};
pub use options::{Options, Reader};
pub use page::{Page, Pen};
pub use palette::{Colours, Foreground, Palette, Style};
