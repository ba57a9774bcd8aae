//! Trained models, run without Python.
