//! Readers and writers for MPS and LP files.
