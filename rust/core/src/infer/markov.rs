//! Smoothing over time: the forward-backward algorithm of a hidden Markov model.
//!
//! Each second gets the label that is most probable given the whole stretch around it. Unlike the single
//! best path (Viterbi) this comes with a probability, and makes the fewest wrong seconds.

use rayon::prelude::*;

use super::require;
use crate::simd::vectorised;
use crate::{Error, Result};

/// No evidence rules a state out altogether, so a stretch always has some explanation.
const LEAST_LIKELIHOOD: f32 = 1e-12;
const LEAST_TRANSITION: f32 = 1e-12;
const LARGEST_HINT: f32 = 20.0;
const MOST_STATES: usize = 64;

/// Long stretches are smoothed in blocks, each with a run-up on both sides that outlasts the chain's memory.
const BLOCK_S: usize = 16_384;
const RUN_UP_S: usize = 512;

pub struct Chain {
    /// Row: from, column: to.
    transitions: Vec<f32>,
    /// The label of each state; the probabilities of states that share one are added up.
    labels: Vec<usize>,
}

/// Outside knowledge of one state: a log-prior for each second.
pub struct Hint<'a> {
    pub state: usize,
    pub log_prior: &'a [f32],
}

pub struct Decoded {
    /// The most probable state of the most probable label; -1 without evidence.
    pub states: Vec<i16>,
    /// That label's probability; NaN without evidence.
    pub probabilities: Vec<f32>,
    /// That label's likelihood in the second alone.
    pub likelihoods: Vec<f32>,
}

struct Evidence<'a> {
    likelihoods: &'a [f32],
    rows: &'a [i32],
    hints: &'a [Hint<'a>],
}

impl Chain {
    pub fn new(transitions: &[f32], labels: Vec<usize>) -> Result<Self> {
        let states = labels.len();
        require((1..=MOST_STATES).contains(&states), "it has no labels, or more than 64")?;
        require(labels.iter().all(|&label| label < states), "a state has no label")?;
        require(transitions.len() == states * states, "its transitions do not fit its labels")?;
        require(transitions.iter().all(|p| (0.0..=1.0).contains(p)), "a transition is no probability")?;
        Ok(Self { transitions: transitions.iter().map(|p| p.max(LEAST_TRANSITION)).collect(), labels })
    }

    /// `rows` gives each second's row of `likelihoods`, so that like seconds can share one.
    /// A negative row means no data, and nothing is carried across it.
    pub fn decode(&self, likelihoods: &[f32], rows: &[i32], hints: &[Hint<'_>]) -> Result<Decoded> {
        let states = self.labels.len();
        if rows.iter().any(|&row| i64::from(row) >= (likelihoods.len() / states) as i64) {
            return Err(Error::Argument("a second points past the last row of likelihoods".into()));
        }
        if hints.iter().any(|hint| hint.state >= states || hint.log_prior.len() != rows.len()) {
            return Err(Error::Argument("a hint needs a known label and a value for every second".into()));
        }
        let evidence = Evidence { likelihoods, rows, hints };
        let unknown = vec![f32::NAN; rows.len()];
        let mut decoded =
            Decoded { states: vec![-1; rows.len()], probabilities: unknown.clone(), likelihoods: unknown };
        let blocks =
            decoded.states.par_chunks_mut(BLOCK_S).zip(decoded.probabilities.par_chunks_mut(BLOCK_S));
        blocks.enumerate().for_each(|(block, (best, probabilities))| {
            vectorised(
                #[inline(always)]
                || match states {
                    ..=8 => self.decode_block::<8>(&evidence, block * BLOCK_S, best, probabilities),
                    9..=16 => self.decode_block::<16>(&evidence, block * BLOCK_S, best, probabilities),
                    _ => self.decode_block::<MOST_STATES>(&evidence, block * BLOCK_S, best, probabilities),
                },
            );
        });
        let answers = decoded.likelihoods.par_iter_mut().zip(&decoded.states).zip(rows);
        answers.filter(|((_, state), _)| **state >= 0).for_each(|((alone, &state), &row)| {
            let (label, row) = (self.labels[state as usize], &likelihoods[row as usize * states..][..states]);
            *alone =
                (0..states).map(|other| if self.labels[other] == label { row[other] } else { 0.0 }).sum();
        });
        Ok(decoded)
    }

    /// `N` is the number of states, padded with impossible ones to fill whole vectors.
    #[inline(always)]
    fn decode_block<const N: usize>(
        &self,
        evidence: &Evidence,
        first: usize,
        best: &mut [i16],
        chances: &mut [f32],
    ) {
        let states = self.labels.len();
        let (mut onward, mut backward) = ([[0.0; N]; N], [[0.0; N]; N]);
        for (at, &probability) in self.transitions.iter().enumerate() {
            onward[at / states][at % states] = probability;
            backward[at % states][at / states] = probability;
        }
        let start = first.saturating_sub(RUN_UP_S);
        let end = (first + best.len() + RUN_UP_S).min(evidence.rows.len());

        let mut past = vec![[0.0; N]; end - start];
        let mut expected = [1.0; N];
        for second in start..end {
            let Some(seen) = evidence.at(second, states) else {
                expected = [1.0; N];
                continue;
            };
            past[second - start] = normalised_product(&expected, &seen);
            expected = step(&past[second - start], &onward);
        }

        let mut future = [1.0; N];
        for second in (first..end).rev() {
            let Some(seen) = evidence.at(second, states) else {
                future = [1.0; N];
                continue;
            };
            if second - first < best.len() {
                let posterior = normalised_product(&past[second - start], &future);
                (best[second - first], chances[second - first]) = self.most_probable(&posterior);
            }
            future = step(&normalised_product(&future, &seen), &backward);
        }
    }

    #[inline(always)]
    fn most_probable<const N: usize>(&self, posterior: &[f32; N]) -> (i16, f32) {
        let mut totals = [0.0; N];
        for (state, &label) in self.labels.iter().enumerate() {
            totals[label] += posterior[state];
        }
        let rank = |state: usize| (totals[self.labels[state]], posterior[state]);
        let best =
            (1..self.labels.len()).fold(0, |best, state| if rank(state) > rank(best) { state } else { best });
        (best as i16, rank(best).0.min(1.0))
    }
}

impl Evidence<'_> {
    #[inline(always)]
    fn at<const N: usize>(&self, second: usize, states: usize) -> Option<[f32; N]> {
        let row = &self.likelihoods[usize::try_from(self.rows[second]).ok()? * states..][..states];
        let mut seen = [0.0; N];
        for (state, seen) in seen.iter_mut().enumerate() {
            *seen = row.get(state).map_or(0.0, |likelihood| likelihood.max(LEAST_LIKELIHOOD));
        }
        for hint in self.hints {
            let log_prior = hint.log_prior[second];
            if log_prior.abs() > 0.0 {
                seen[hint.state] *= log_prior.clamp(-LARGEST_HINT, LARGEST_HINT).exp();
            }
        }
        Some(seen)
    }
}

#[inline(always)]
fn normalised_product<const N: usize>(a: &[f32; N], b: &[f32; N]) -> [f32; N] {
    let mut product = *a;
    for state in 0..N {
        product[state] *= b[state];
    }
    let scale = product.iter().sum::<f32>().recip();
    // Flushing what cannot matter keeps the products clear of subnormal numbers, which are slow.
    product.iter_mut().for_each(|p| *p = if *p * scale < 1e-20 { 0.0 } else { *p * scale });
    product
}

#[inline(always)]
fn step<const N: usize>(belief: &[f32; N], matrix: &[[f32; N]; N]) -> [f32; N] {
    let mut next = [0.0; N];
    for from in 0..N {
        for to in 0..N {
            next[to] += belief[from] * matrix[from][to];
        }
    }
    next
}
