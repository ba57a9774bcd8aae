//! Single values in headers: little-endian integers, and the text of `Key: value` lines.

use super::calendar;

/// The caller has checked that `bytes` is long enough.
#[inline]
pub fn u16_at(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

#[inline]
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

/// An offset from UTC as headers state it: `-04:00:00`, `01:00:00`, `GMT +05:30`, `GMT +01` or `GMT`.
pub fn utc_offset_s(value: &str) -> Option<i32> {
    let value = unpadded(value).to_ascii_lowercase();
    let signed = value.trim_start_matches("gmt").trim_start_matches("utc").trim_start();
    if signed.is_empty() {
        return (!value.is_empty()).then_some(0);
    }
    let mut parts = signed.trim_start_matches(['+', '-']).split(':').map(|part| part.trim().parse::<u8>());
    let (hours, minutes) = (parts.next()?.ok()?, parts.next().unwrap_or(Ok(0)).ok()?);
    let size_s = i32::from(hours) * 3600 + i32::from(minutes) * 60;
    (hours <= 14 && minutes < 60).then_some(if signed.starts_with('-') { -size_s } else { size_s })
}

/// GENEActiv's `2013-05-30 10:12:54:500`, with a colon before the milliseconds.
pub fn geneactiv_time_s(value: &str) -> Option<f64> {
    let text = value.trim_matches([' ', '\0']).as_bytes();
    let mut numbers = text.split(|byte| matches!(byte, b'-' | b' ' | b':' | b'.' | b','));
    let mut next = || whole_number(numbers.next()?);
    let whole_s = calendar::seconds(next()?, next()?, next()?, next()?, next()?, next()?)?;
    Some(whole_s + f64::from(next().filter(|&milliseconds| milliseconds < 1000)?) / 1000.0)
}

#[inline]
fn whole_number(digits: &[u8]) -> Option<u32> {
    let mut number = 0u32;
    for &digit in digits {
        number = number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)?;
    }
    (!digits.is_empty()).then_some(number)
}

fn unpadded(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || matches!(character, '\0' | '\u{FEFF}'))
}
