//! Raw acceleration in text tables.
