//! The LP format: text to tokens, tokens to a model, and a model to text.

mod count;
mod expression;
mod lexer;
mod read;
mod write;

pub(super) use count::count;
pub(super) use read::{opens_like_lp, parse};
pub(super) use write::write;
