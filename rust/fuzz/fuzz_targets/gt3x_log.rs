//! `info.txt`, a zero byte, then `log.bin`, in a sound zip and with the records' check bytes mended.
#![no_main]

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    let info_bytes = bytes.iter().position(|&byte| byte == 0).unwrap_or(0);
    let (info, log) = bytes.split_at_mut(info_bytes);
    let mut start = 1;
    while let Some(&[low, high]) = log.get(start + 6..start + 8)
        && let Some([record @ .., check]) =
            log.get_mut(start..start + 9 + usize::from(u16::from_le_bytes([low, high])))
    {
        *check = record.iter().fold(0xFF, |sum, byte| sum ^ byte);
        start += record.len() + 1;
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let log_name = if info_bytes.is_multiple_of(8) { "activity.bin" } else { "log.bin" };
    for (name, content) in [("info.txt", info), (log_name, log)] {
        let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        zip.start_file(name, options).unwrap();
        zip.write_all(content).unwrap();
    }
    actiweek_fuzz::check_file("a.gt3x", zip.finish().unwrap().get_ref());
});
