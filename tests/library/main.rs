//! The library, through its public interface.
//!
//! These are one program, since each further one would compile the same generic code again.

mod binary_plans;
mod builder;
mod claims;
mod families;
mod methods;
mod next_question;
mod nonconvex;
mod numbers;
mod oracles;
mod set_rows;
mod shared_files;
mod shared_methods;
mod sloppy_models;
