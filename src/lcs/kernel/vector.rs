//! Carries between the 64-bit lanes of a vector.
//!
//! A carry passes through a lane only if the lane's sum is all ones, which cannot happen if the lane has a
//! step or a match. So where steps are dense, each carry just moves up one lane within the vector registers.
//! Elsewhere, propagating the carries takes a scalar addition.

/// Which of `lanes` lanes a carry enters, a bit for each, given the lanes whose
/// own sum overflowed and those whose sum is all ones and so pass a carry on.
#[inline(always)]
pub fn ripple(overflowed: u32, all_ones: u32, lanes: u32, carry: &mut u32) -> u32 {
    let sum = (overflowed << 1) + all_ones + *carry;
    *carry = sum >> lanes;
    sum ^ all_ones
}

/// How many vectors share one test for a lane of all ones.
pub const GROUP: usize = 4;

/// The operations of [`while_dense`].
///
/// # Safety
/// All zeros is a valid value. Each method needs the type's instructions.
pub unsafe trait Vector: Copy {
    /// `V + (V & M)` within each lane.
    unsafe fn sum(self, mask: Self) -> Self;

    unsafe fn any_all_ones(sums: [Self; GROUP]) -> bool;

    /// The row step from its `sum`. `carries` is zero at first, and then holds what the last call left.
    unsafe fn finish(self, mask: Self, sum: Self, carries: &mut Self) -> Self;

    /// The carry out of the vector that left `carries`.
    unsafe fn carry_out(carries: Self) -> u32;
}

/// Steps the row up to the first group that could pass a carry through a lane,
/// and returns how many vectors that was, with the carry out of them. Steps
/// thin out to the right, so it would rarely pay to resume.
///
/// # Safety
/// The CPU has the instructions of `V`.
#[inline(always)]
pub unsafe fn while_dense<V: Vector>(row: &mut [V], mask: &[V]) -> (usize, u32) {
    // SAFETY: zeros are valid by the contract of `Vector`, and the caller vouches for the CPU.
    unsafe {
        let (mut done, mut carries) = (0, std::mem::zeroed());
        for (group, masks) in row.as_chunks_mut::<GROUP>().0.iter_mut().zip(mask.as_chunks::<GROUP>().0) {
            let mut sums = *group;
            for at in 0..GROUP {
                sums[at] = group[at].sum(masks[at]);
            }
            if V::any_all_ones(sums) {
                break;
            }
            for at in 0..GROUP {
                group[at] = group[at].finish(masks[at], sums[at], &mut carries);
            }
            done += GROUP;
        }
        (done, V::carry_out(carries))
    }
}
