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
    pub smoothed: Vec<f32>,
    /// Its probability by the evidence of that second alone.
    pub alone: Vec<f32>,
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
        let (mut best, mut smoothed, mut alone) = (vec![-1; rows.len()], unknown.clone(), unknown);
        let blocks =
            (best.par_chunks_mut(BLOCK_S), smoothed.par_chunks_mut(BLOCK_S), alone.par_chunks_mut(BLOCK_S));
        blocks.into_par_iter().enumerate().for_each(|(block, answers)| {
            vectorised(
                #[inline(always)]
                || match states {
                    ..=8 => self.decode_block::<8>(&evidence, block * BLOCK_S, answers),
                    9..=16 => self.decode_block::<16>(&evidence, block * BLOCK_S, answers),
                    _ => self.decode_block::<MOST_STATES>(&evidence, block * BLOCK_S, answers),
                },
            );
        });
        Ok(Decoded { states: best, smoothed, alone })
    }

    /// `N` is the number of states, padded with impossible ones to fill whole vectors.
    #[inline(always)]
    fn decode_block<const N: usize>(
        &self,
        evidence: &Evidence,
        first: usize,
        (best, smoothed, alone): (&mut [i16], &mut [f32], &mut [f32]),
    ) {
        let states = self.labels.len();
        let (mut onward, mut backward, mut same_label) = ([[0.0; N]; N], [[0.0; N]; N], [[0.0; N]; N]);
        for (at, &probability) in self.transitions.iter().enumerate() {
            let (from, to) = (at / states, at % states);
            (onward[from][to], backward[to][from]) = (probability, probability);
            same_label[from][to] = f32::from(self.labels[from] == self.labels[to]);
        }
        let start = first.saturating_sub(RUN_UP_S);
        let end = (first + best.len() + RUN_UP_S).min(evidence.rows.len());

        let (mut seen, mut past) = (vec![[0.0; N]; end - start], vec![[0.0; N]; end - start]);
        for second in start..end {
            evidence.fill(second, &mut seen[second - start][..states]);
        }
        let mut expected = [1.0; N];
        for at in 0..end - start {
            if evidence.rows[start + at] < 0 {
                expected = [1.0; N];
                continue;
            }
            past[at] = normalised(product(&expected, &seen[at]));
            expected = step(&past[at], &onward);
        }

        let mut future = [1.0; N];
        for second in (first..end).rev() {
            if evidence.rows[second] < 0 {
                future = [1.0; N];
                continue;
            }
            let (seen, at) = (&seen[second - start], second - first);
            if at < best.len() {
                let posterior = normalised(product(&past[second - start], &future));
                let of_labels = step(&posterior, &same_label);
                let state = most_probable(&of_labels, &posterior);
                (best[at], smoothed[at]) = (state as i16, of_labels[state].min(1.0));
                alone[at] = total(product(seen, &same_label[state])) / total(*seen);
            }
            future = step(&normalised(product(&future, seen)), &backward);
        }
    }
}

impl Evidence<'_> {
    #[inline(always)]
    fn fill(&self, second: usize, seen: &mut [f32]) {
        let Ok(row) = usize::try_from(self.rows[second]) else { return };
        let row = &self.likelihoods[row * seen.len()..][..seen.len()];
        for state in 0..seen.len() {
            seen[state] = row[state].max(LEAST_LIKELIHOOD);
        }
        for hint in self.hints {
            let log_prior = hint.log_prior[second];
            if log_prior.abs() > 0.0 {
                seen[hint.state] *= log_prior.clamp(-LARGEST_HINT, LARGEST_HINT).exp();
            }
        }
    }
}

#[inline(always)]
fn most_probable<const N: usize>(of_labels: &[f32; N], of_states: &[f32; N]) -> usize {
    let mut best = 0;
    for state in 1..N {
        let is_tie = of_labels[state] == of_labels[best];
        if of_labels[state] > of_labels[best] || is_tie && of_states[state] > of_states[best] {
            best = state;
        }
    }
    best
}

#[inline(always)]
fn product<const N: usize>(a: &[f32; N], b: &[f32; N]) -> [f32; N] {
    let mut product = *a;
    for state in 0..N {
        product[state] *= b[state];
    }
    product
}

/// Added in halves, which keeps the chain of dependent sums short. `N` is a power of two.
#[inline(always)]
fn total<const N: usize>(mut values: [f32; N]) -> f32 {
    for level in 1..N.ilog2() + 1 {
        for at in 0..N >> level {
            values[at] += values[at + (N >> level)];
        }
    }
    values[0]
}

#[inline(always)]
fn normalised<const N: usize>(mut values: [f32; N]) -> [f32; N] {
    let scale = total(values).recip();
    for value in &mut values {
        // Flushing what cannot matter keeps later products clear of subnormal numbers, which are slow.
        *value = if *value * scale < 1e-20 { 0.0 } else { *value * scale };
    }
    values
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
