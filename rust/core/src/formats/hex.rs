//! Hexadecimal digits, in either letter case.

use crate::simd::vectorised;

/// Turns each two digits into a byte. False if any is no digit; the bytes are then meaningless.
pub fn decode(digits: &[u8], bytes: &mut [u8]) -> bool {
    vectorised(
        #[inline(always)]
        || decode_pairs(digits.as_chunks().0, bytes),
    )
}

#[inline(always)]
fn decode_pairs(pairs: &[[u8; 2]], bytes: &mut [u8]) -> bool {
    let (bytes, mut all_bits) = (&mut bytes[..pairs.len()], 0);
    for at in 0..pairs.len() {
        let (high, low) = (value_of(pairs[at][0]), value_of(pairs[at][1]));
        bytes[at] = high << 4 | low;
        all_bits |= high | low;
    }
    all_bits < 16
}

/// 16 or more for what is no digit.
#[inline(always)]
fn value_of(digit: u8) -> u8 {
    let (as_number, as_letter) =
        (digit.wrapping_sub(b'0'), (digit | 0x20).wrapping_sub(b'a').saturating_add(10));
    if as_number < 10 { as_number } else { as_letter }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_word_in_both_cases() {
        for word in 0..=u16::MAX {
            let mut words = [[0; 2]; 2];
            assert!(decode(format!("{word:04x}{word:04X}").as_bytes(), words.as_flattened_mut()));
            assert_eq!(words, [word.to_be_bytes(); 2]);
        }
    }

    #[test]
    fn only_digits_pass() {
        for byte in 0..=u8::MAX {
            for digits in [[b'0', byte], [byte, b'0']] {
                assert_eq!(decode(&digits, &mut [0]), byte.is_ascii_hexdigit());
            }
        }
    }
}
