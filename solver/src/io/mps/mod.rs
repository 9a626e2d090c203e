//! The MPS format: lines to fields, fields to a model, and a model to text.

mod bounds;
mod count;
mod line;
mod read;
mod sets;
mod write;

pub(super) use count::count;
pub(super) use read::parse;
pub(super) use write::write;
