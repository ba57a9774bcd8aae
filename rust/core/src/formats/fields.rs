//! Single values in headers: little-endian integers, and the text of `Key: value` lines.

/// The caller has checked that `bytes` is long enough.
pub fn u16_at(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

pub fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

/// The value of the first `key: value` line, in any letter case; `None` if it is absent or blank.
pub fn value_of<'a>(lines: &'a str, key: &str) -> Option<&'a str> {
    let mut fields = lines.lines().filter_map(|line| line.split_once(':'));
    let (_, value) = fields.find(|(name, _)| unpadded(name).eq_ignore_ascii_case(key))?;
    Some(unpadded(value)).filter(|value| !value.is_empty())
}

/// The finite number that `value` starts with, as in `85,7 Hz`.
pub fn number(value: &str) -> Option<f64> {
    let digits = unpadded(value).split(' ').next()?;
    let number: f64 = digits.parse().or_else(|_| digits.replace(',', ".").parse()).ok()?;
    number.is_finite().then_some(number)
}

/// A serial number, unless damage or a typed remark has made it something else.
pub fn serial(value: &str) -> Option<String> {
    (value.len() <= 32 && value.bytes().all(|byte| byte.is_ascii_alphanumeric())).then(|| value.to_owned())
}

fn unpadded(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || matches!(character, '\0' | '\u{FEFF}'))
}
