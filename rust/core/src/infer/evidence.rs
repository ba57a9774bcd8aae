//! The likelihoods that the hidden Markov model sees, laid out so that eight stretches are smoothed at once.

use super::logistic::exp;
use crate::vector::{LANES, Vector};

const LARGEST_HINT: f32 = 20.0;

/// Long stretches are smoothed in blocks, each with a run-up on both sides that outlasts the chain's memory.
/// Each lane takes a block. A power of two would put the lanes' data in one set of the cache.
pub const BLOCK_S: usize = 4000;
pub const RUN_UP_S: usize = 512;

/// Outside knowledge of one state: a log-prior for each second.
pub struct Hint<'a> {
    pub state: usize,
    pub log_prior: &'a [f32],
}

/// What is known in eight blocks on end, step by step from the start of each one's run-up.
pub struct Evidence<'a, V, const N: usize> {
    /// Rows of likelihoods; the first stands for no data.
    table: &'a [[f32; N]],
    rows: Vec<[i32; LANES]>,
    /// A state, and what its likelihood is multiplied by.
    hints: Vec<(usize, Vec<V>)>,
}

impl<'a, V: Vector, const N: usize> Evidence<'a, V, N> {
    #[inline(always)]
    pub fn new(table: &'a [[f32; N]], rows: &[i32], hints: &[Hint], first_s: usize) -> Self {
        let mut evidence = Self { table, rows: side_by_side(rows, first_s, -1), hints: Vec::new() };
        for row in evidence.rows.as_flattened_mut() {
            *row = (*row).max(-1) + 1;
        }
        for hint in hints {
            let mut factors = side_by_side(hint.log_prior, first_s, 0.0);
            for value in factors.as_flattened_mut() {
                *value = exp(if value.is_nan() { 0.0 } else { value.clamp(-LARGEST_HINT, LARGEST_HINT) });
            }
            evidence.hints.push((hint.state, factors.iter().map(|lanes| V::load(lanes)).collect()));
        }
        evidence
    }

    pub fn steps(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub fn is_known(&self, step: usize) -> V {
        let mut rows = V::ZERO;
        for (lane, &row) in self.rows[step].iter().enumerate() {
            rows.lanes_mut()[lane] = row as f32;
        }
        rows.above(V::ZERO)
    }

    #[inline(always)]
    pub fn seen(&self, step: usize) -> [V; N] {
        let mut seen = [V::ZERO; N];
        for (block, seen) in seen.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            for (lane, &row) in self.rows[step].iter().enumerate() {
                seen[lane] = V::load(&self.table[row as usize][block * LANES..]);
            }
            *seen = V::transposed(*seen);
        }
        for (state, factors) in &self.hints {
            seen[*state] = seen[*state] * factors[step];
        }
        seen
    }
}

/// A block of `values` in each lane, with both run-ups.
#[inline(always)]
fn side_by_side<T: Copy>(values: &[T], first_s: usize, outside: T) -> Vec<[T; LANES]> {
    let mut steps = vec![[outside; LANES]; BLOCK_S.min(values.len() - first_s) + 2 * RUN_UP_S];
    for (lane, start_s) in (first_s..values.len()).step_by(BLOCK_S).take(LANES).enumerate() {
        let run_up_s = RUN_UP_S.min(start_s);
        for (step, &value) in steps[RUN_UP_S - run_up_s..].iter_mut().zip(&values[start_s - run_up_s..]) {
            step[lane] = value;
        }
    }
    steps
}
