//! Device files: one module per format.
