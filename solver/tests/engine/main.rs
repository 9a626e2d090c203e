//! The simplex method, presolve and the tree search, through the public interface.
//!
//! These are one program, since each further one would compile the same generic code again.

mod certificates;
mod hard_numbers;
mod mip_callback;
mod mip_options;
mod mip_properties;
mod mip_threads;
mod models;
mod shared_formats;
mod shared_mip;
mod shared_presolve;
mod shared_simplex;
mod simplex_cases;
mod simplex_large;
mod simplex_properties;
