//! Raw tables, with nothing stated and with a rate and a start.
#![no_main]

use actiweek_core::text::{self, Layout};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = actiweek_fuzz::Folder::default();
    let path = folder.write("a.csv", bytes);
    let stated = Layout { rate_hz: Some(50.0), start_s: Some(1.7e9), ..Layout::default() };
    if let Ok(source) = text::open(&path, &Layout::default()).or_else(|_| text::open(&path, &stated)) {
        actiweek_fuzz::check(&*source);
    }
});
