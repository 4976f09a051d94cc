//! The row step `V' = (V + (V & M)) | (V & !M)`, where `V` is a row of the
//! table at a bit per cell and `M` marks the columns that match the next row's
//! symbol. It costs one long addition: `m / w` steps for vectors of `w` bits.
//!
//! The loop is written once, over [`Lanes`]; a back end supplies one vector's
//! step. It takes one row at a time: arithmetic is the bottleneck and not memory,
//! so neither tiling nor sharing a load among rows speeds it up.
//!
//! Allison and Dix, "A bit-string longest-common-subsequence algorithm", 1986;
//! Crochemore, Iliopoulos, Pinzon and Reid, 2001; Hyyrö, 2004.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
#[cfg(target_arch = "x86_64")]
mod vector;

pub const BLOCK: usize = 512;

/// A bit for each of 512 columns, lowest first: one cache line, and a whole
/// number of vectors for every back end.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Block(pub [u64; 8]);

impl Block {
    pub const ZEROS: Self = Self([0; 8]);
    pub const ONES: Self = Self([!0; 8]);

    /// Written without a branch, so that it compiles to a few vector instructions.
    #[inline(always)]
    pub fn is_all(&self, word: u64) -> bool {
        self.0.iter().fold(0, |differing, own| differing | own ^ word) == 0
    }
}

/// A back end that this CPU can run. The field is private so that no other can be constructed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(BackEnd);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum BackEnd {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Kernel {
    /// The kernels of this CPU, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let back_ends = [
            Some(BackEnd::Portable),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(BackEnd::Avx2),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(BackEnd::Avx512),
        ];
        back_ends.into_iter().flatten().map(Self)
    }

    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self(BackEnd::Portable))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            BackEnd::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            BackEnd::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            BackEnd::Avx512 => "avx512",
        }
    }

    /// Computes the next row in place from the `mask` of its matches, which has the same length.
    #[inline]
    pub(super) fn advance(self, row: &mut [Block], mask: &[Block]) {
        match self.0 {
            BackEnd::Portable => portable::advance(row, mask),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `available` makes this variant only where the CPU has AVX2.
            BackEnd::Avx2 => unsafe { avx2::advance(row, mask) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `available` makes this variant only where the CPU has AVX-512F.
            BackEnd::Avx512 => unsafe { avx512::advance(row, mask) },
        }
    }
}

/// One vector of a row.
///
/// # Safety
/// The type is plain bits, any pattern being valid, and its size and alignment divide 64.
unsafe trait Lanes: Copy {
    /// The row step. `carry` is 0 or 1, into the lowest lane and out of the highest.
    ///
    /// # Safety
    /// The CPU has the type's instructions.
    unsafe fn step(self, mask: Self, carry: &mut u32) -> Self;

    /// Updates as much of the start of the row as a faster method can handle. Returns the number of vectors
    /// done and the carry out of them.
    ///
    /// # Safety
    /// The CPU has the type's instructions.
    unsafe fn head_start(_row: &mut [Self], _mask: &[Self]) -> (usize, u32) {
        (0, 0)
    }
}

/// # Safety
/// The CPU has the instructions of `L`.
#[inline(always)]
unsafe fn advance<L: Lanes>(row: &mut [Block], mask: &[Block]) {
    // SAFETY: by the contract of `Lanes`, blocks are a whole number of aligned
    // values of `L`, and any bits are valid for either type.
    let (row, mask) = unsafe { (row.align_to_mut::<L>().1, mask.align_to::<L>().1) };
    // SAFETY: the caller vouches for the CPU.
    let (done, mut carry) = unsafe { L::head_start(row, mask) };
    for (vector, mask) in row[done..].iter_mut().zip(&mask[done..]) {
        // SAFETY: the caller vouches for the CPU.
        *vector = unsafe { vector.step(*mask, &mut carry) };
    }
}
