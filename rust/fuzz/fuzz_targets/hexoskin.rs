//! `info.json`, a zero byte, then a WAV file that stands for all three channels.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let (Some(info), Some(wav)) = (parts.next(), parts.next()) else { return };
    let folder = actiweek_fuzz::Folder::default();
    folder.write("info.json", info);
    folder.write("acceleration_X.wav", wav);
    folder.write("acceleration_Y.wav", wav);
    folder.write("acceleration_Z.wav", &wav[..wav.len() - wav.len() / 8]);
    actiweek_fuzz::check_path(folder.path());
});
