//! Counting a fault, so that a thousand of a kind become one sentence.

/// How often something happened, and where it did first.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally<Place> {
    pub count: u64,
    pub first: Place,
}

impl<Place> Tally<Place> {
    pub fn add(&mut self, count: u64, place: Place) {
        if self.count == 0 {
            self.first = place;
        }
        self.count += count;
    }

    /// The sentence that `words` makes of, say, "3 blocks" and the first place; `None` if nothing happened.
    pub fn sentence(&self, noun: &str, words: impl FnOnce(String, &Place) -> String) -> Option<String> {
        (self.count > 0).then(|| words(counted(self.count, noun), &self.first))
    }
}

/// "1 block", "3 blocks".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
