//! Hexadecimal digits, in either letter case.

use crate::simd::vectorised;

/// Turns each four digits into a word. False if any is no digit; the words are then meaningless.
pub fn decode_words(digits: &[u8], words: &mut [u16]) -> bool {
    vectorised(
        #[inline(always)]
        || {
            for (four, word) in digits.as_chunks::<4>().0.iter().zip(words) {
                let four = u32::from_le_bytes(*four);
                // Letters have bit 6 set, and their low bits count from 1.
                let nibbles = (four & 0x0F0F_0F0F) + (four >> 6 & 0x0101_0101) * 9;
                let bytes = nibbles << 4 | nibbles >> 8;
                *word = (bytes << 8 & 0xFF00 | bytes >> 16 & 0xFF) as u16;
            }
            digits.iter().fold(true, |all, &digit| {
                all & ((digit.wrapping_sub(b'0') < 10) | ((digit | 0x20).wrapping_sub(b'a') < 6))
            })
        },
    )
}

#[cfg(test)]
mod tests {
    use super::decode_words;

    #[test]
    fn every_word_in_both_cases() {
        for word in 0..=u16::MAX {
            let mut words = [0; 2];
            assert!(decode_words(format!("{word:04x}{word:04X}").as_bytes(), &mut words));
            assert_eq!(words, [word; 2]);
        }
    }

    #[test]
    fn only_digits_pass() {
        for byte in 0..=u8::MAX {
            assert_eq!(decode_words(&[b'0', byte, b'0', b'0'], &mut [0]), byte.is_ascii_hexdigit());
        }
    }
}
