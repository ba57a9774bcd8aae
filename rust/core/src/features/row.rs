//! Fills a row of features from left to right: numbers, or vectors with a second in each lane.

pub struct Row<'a, T> {
    values: &'a mut [T],
    filled: usize,
}

impl<'a, T: Copy> Row<'a, T> {
    #[inline(always)]
    pub fn new(values: &'a mut [T]) -> Self {
        Self { values, filled: 0 }
    }

    #[inline(always)]
    pub fn put(&mut self, value: T) {
        self.extend(&[value]);
    }

    #[inline(always)]
    pub fn extend(&mut self, values: &[T]) {
        let room = &mut self.values[self.filled..][..values.len()];
        for (at, &value) in values.iter().enumerate() {
            room[at] = value;
        }
        self.filled += values.len();
    }
}
