//! Checksums are mended, or hardly any changed block would be looked at.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    for block in bytes.chunks_exact_mut(512).skip(2) {
        let words = block[..510].as_chunks().0.iter();
        let checksum = words.fold(0u16, |sum, &word| sum.wrapping_sub(u16::from_le_bytes(word)));
        block[510..].copy_from_slice(&checksum.to_le_bytes());
    }
    actiweek_fuzz::check_file("a.cwa", &bytes);
});
