//! An exact solver for two-stage adaptive robust linear optimisation.
