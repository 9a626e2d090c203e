//! Sparse containers shared by the factorisation and the simplex. All of them reuse their memory.

mod chains;
mod compressed;
mod entry;
mod lists;
mod marks;
mod packed;

pub(crate) use chains::Chains;
pub(crate) use compressed::Compressed;
pub(crate) use entry::{DROP_TOLERANCE, Entry, NONE, add_multiple, dot, larger, largest_magnitude, refill, smaller};
pub(crate) use lists::Lists;
pub(crate) use marks::{Marks, mask, set_bits};
pub(crate) use packed::Packed;
