//! The faces of the uncertainty set, arranged as a tree whose leaves are the vertices that can be worst.
//!
//! The cost and the shortfall of a plan are convex in `u`, so each is largest at a vertex of the set's hull.
//! Enumeration walks the whole tree; the affine-rule search cuts it short.

mod face;
mod face_lp;
mod shape;
mod vertex_list;
mod walk;

pub(super) use face::{Face, Next, Side};
pub(super) use face_lp::FaceLp;
pub(super) use shape::Shape;
pub(super) use vertex_list::VertexList;
