//! Smoothing over time: the forward-backward algorithm of a hidden Markov model.
//!
//! Each second gets the label that is most probable given the whole stretch around it. Unlike the single
//! best path (Viterbi) this comes with a probability, and makes the fewest wrong seconds.

use rayon::prelude::*;

use super::evidence::{BLOCK_S, Evidence, Hint, RUN_UP_S};
use super::require;
use crate::vector::{LANES, Vector, with_vector};
use crate::{Error, Result};

/// No evidence rules a state out altogether, so a stretch always has some explanation.
const LEAST_LIKELIHOOD: f32 = 1e-12;
const LEAST_TRANSITION: f32 = 1e-12;
const MOST_STATES: usize = 64;

pub struct Chain {
    /// Row: from, column: to.
    transitions: Vec<f32>,
    /// The label of each state; the probabilities of states that share one are added up.
    labels: Vec<usize>,
}

/// Room for a value per second.
pub struct Decoded<'a> {
    /// The most probable state of the most probable label; -1 without evidence.
    pub states: &'a mut [i16],
    /// That label's probability; NaN without evidence.
    pub smoothed: &'a mut [f32],
    /// Its probability by the evidence of that second alone.
    pub alone: &'a mut [f32],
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
    pub fn decode(&self, likelihoods: &[f32], rows: &[i32], hints: &[Hint<'_>], out: Decoded) -> Result<()> {
        let states = self.labels.len();
        if i64::from(rows.iter().fold(-1, |a, &b| a.max(b))) >= (likelihoods.len() / states) as i64 {
            return Err(Error::Argument("a second points past the last row of likelihoods".into()));
        }
        if hints.iter().any(|hint| hint.state >= states || hint.log_prior.len() != rows.len()) {
            return Err(Error::Argument("a hint needs a known label and a value for every second".into()));
        }
        match states {
            ..=8 => self.decode_padded::<8>(likelihoods, rows, hints, out),
            9..=16 => self.decode_padded::<16>(likelihoods, rows, hints, out),
            _ => self.decode_padded::<MOST_STATES>(likelihoods, rows, hints, out),
        }
        Ok(())
    }

    /// `N` is the number of states, padded with impossible ones to fill whole vectors.
    fn decode_padded<const N: usize>(&self, likelihoods: &[f32], rows: &[i32], hints: &[Hint], out: Decoded) {
        let states = self.labels.len();
        let mut padded = Padded { onward: [[0.0; N]; N], backward: [[0.0; N]; N], labels: [N - 1; N] };
        for (at, &probability) in self.transitions.iter().enumerate() {
            let (from, to) = (at / states, at % states);
            (padded.onward[from][to], padded.backward[to][from]) = (probability, probability);
        }
        padded.labels[..states].copy_from_slice(&self.labels);
        let mut table = vec![[0.0; N]; likelihoods.len() / states + 1];
        table[0].fill(1.0);
        for (row, likelihoods) in likelihoods.chunks_exact(states).enumerate() {
            for (state, value) in table[1 + row].iter_mut().enumerate() {
                *value = likelihoods.get(state).map_or(0.0, |likelihood| likelihood.max(LEAST_LIKELIHOOD));
            }
        }

        let task_s = LANES * BLOCK_S;
        let tasks = (
            out.states.par_chunks_mut(task_s),
            out.smoothed.par_chunks_mut(task_s),
            out.alone.par_chunks_mut(task_s),
        );
        tasks.into_par_iter().enumerate().for_each(|(task, (states, smoothed, alone))| {
            with_vector!(V => {
                let evidence = Evidence::<V, N>::new(&table, rows, hints, task * task_s);
                padded.decode(&evidence, Decoded { states, smoothed, alone });
            });
        });
    }
}

struct Padded<const N: usize> {
    onward: [[f32; N]; N],
    backward: [[f32; N]; N],
    labels: [usize; N],
}

impl<const N: usize> Padded<N> {
    #[inline(always)]
    fn decode<V: Vector>(&self, evidence: &Evidence<V, N>, out: Decoded) {
        let count = out.states.len();
        let (states, all_smoothed, all_alone) =
            (out.states, &mut out.smoothed[..count], &mut out.alone[..count]);
        let (ones, steps) = ([V::splat(1.0); N], evidence.steps());
        let block = RUN_UP_S..steps - RUN_UP_S;
        let (mut pasts, mut expected) = (Vec::with_capacity(block.len()), ones);
        for step in 0..block.end {
            let past = normalised(product(&expected, &evidence.seen(step)));
            if step >= block.start {
                pasts.push(past);
            }
            expected = advanced(&past, &self.onward, evidence.is_known(step));
        }

        let mut future = ones;
        for step in (block.start..steps).rev() {
            let (seen, is_known, at) = (evidence.seen(step), evidence.is_known(step), step - block.start);
            if let Some(past) = pasts.get(at) {
                let [state, smoothed, alone] = self.most_probable(&product(past, &future), &seen);
                let state = is_known.select(state, as_bits(-1));
                let smoothed = is_known.select(smoothed, V::splat(f32::NAN));
                let alone = is_known.select(alone, V::splat(f32::NAN));
                for lane in 0..LANES {
                    let second = lane * BLOCK_S + at;
                    if second < count {
                        states[second] = state.lanes()[lane].to_bits() as i16;
                        (all_smoothed[second], all_alone[second]) =
                            (smoothed.lanes()[lane], alone.lanes()[lane]);
                    }
                }
            }
            future = advanced(&normalised(product(&future, &seen)), &self.backward, is_known);
        }
    }

    /// The best state of the best label [`as_bits`], and that label's share of `posterior` and of `seen`.
    #[inline(always)]
    fn most_probable<V: Vector>(&self, posterior: &[V; N], seen: &[V; N]) -> [V; 3] {
        let (mut of_labels, mut highest) = ([[V::ZERO; 2]; N], V::ZERO);
        for state in 0..N {
            let sums = &mut of_labels[self.labels[state] % N];
            *sums = [sums[0] + posterior[state], sums[1] + seen[state]];
            highest = highest.max(sums[0]);
        }
        let (mut best, mut best_posterior, mut alone) = (V::ZERO, V::ZERO, V::ZERO);
        for state in 0..N {
            let [of_label, label_seen] = of_labels[self.labels[state] % N];
            let candidate = highest.above(of_label).select(V::ZERO, posterior[state]);
            let is_better = candidate.above(best_posterior);
            best_posterior = best_posterior.max(candidate);
            best = is_better.select(as_bits(state as i32), best);
            alone = is_better.select(label_seen, alone);
        }
        [best, (highest / total(*posterior)).min(V::splat(1.0)), alone / total(*seen)]
    }
}

/// A whole number that is only ever selected, and so needs no conversion back.
#[inline(always)]
fn as_bits<V: Vector>(number: i32) -> V {
    V::splat(f32::from_bits(number as u32))
}

#[inline(always)]
fn product<V: Vector, const N: usize>(a: &[V; N], b: &[V; N]) -> [V; N] {
    let mut product = *a;
    for state in 0..N {
        product[state] = a[state] * b[state];
    }
    product
}

/// Added in halves, which keeps the chain of dependent sums short. `N` is a power of two.
#[inline(always)]
fn total<V: Vector, const N: usize>(mut values: [V; N]) -> V {
    for level in 1..N.ilog2() + 1 {
        for at in 0..N >> level {
            values[at] = values[at] + values[at + (N >> level)];
        }
    }
    values[0]
}

#[inline(always)]
fn normalised<V: Vector, const N: usize>(mut values: [V; N]) -> [V; N] {
    let scale = total(values).recip();
    for value in &mut values {
        // Flushing what cannot matter keeps later products clear of subnormal numbers, which are slow.
        *value = V::splat(1e-20).above(*value * scale).select(V::ZERO, *value * scale);
    }
    values
}

/// The belief a second on. After a second without data it starts afresh.
#[inline(always)]
fn advanced<V: Vector, const N: usize>(belief: &[V; N], matrix: &[[f32; N]; N], is_known: V) -> [V; N] {
    let mut next = [V::ZERO; N];
    for from in 0..N {
        for to in 0..N {
            next[to] = next[to].plus_product(belief[from], V::splat(matrix[from][to]));
        }
    }
    for value in &mut next {
        *value = is_known.select(*value, V::splat(1.0));
    }
    next
}
