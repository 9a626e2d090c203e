//! The faces of the uncertainty set, arranged as a tree whose leaves are the vertices that can be worst.
//!
//! The cost and the shortfall of a plan are convex in `u`, so each is largest at a vertex of the set's hull.
//! Enumeration walks the whole tree; the affine-rule search cuts it short.

mod choices;
mod face;
mod face_lp;
mod structure;
mod vertex_list;
mod walk;

pub(crate) use face::{Face, Next, Side};
pub(crate) use face_lp::FaceLp;
pub(crate) use structure::Structure;
pub(crate) use vertex_list::VertexList;
