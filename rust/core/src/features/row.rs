//! Fills a row of features from left to right.

pub struct Row<'a> {
    values: &'a mut [f32],
    filled: usize,
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn new(values: &'a mut [f32]) -> Self {
        Self { values, filled: 0 }
    }

    #[inline(always)]
    pub fn put(&mut self, value: f32) {
        self.values[self.filled] = value;
        self.filled += 1;
    }

    #[inline(always)]
    pub fn extend(&mut self, values: &[f32]) {
        for &value in values {
            self.put(value);
        }
    }
}
