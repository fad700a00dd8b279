//! Cargo needs a source file for each package. These packages have no code.
