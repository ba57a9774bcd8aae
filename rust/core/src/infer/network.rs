//! Multi-layer perceptrons with rectified hidden units.
//!
//! Every sum runs in one fixed order and without fused multiply-add, so all machines agree to the bit.

use super::{Model, require};
use crate::Result;
use crate::simd::vectorised;

/// A tile of this many rows by this many units fits the vector registers.
const TILE_ROWS: usize = 4;
const TILE_UNITS: usize = 16;

type Units = [f32; TILE_UNITS];

pub struct Layer {
    inputs: usize,
    outputs: usize,
    /// Per tile of units, a row of weights for each input; padded with zeros.
    weights: Vec<Units>,
    biases: Vec<Units>,
}

impl Layer {
    /// `weights` has a row per input and a column per bias.
    pub fn new(weights: &[f32], biases: &[f32]) -> Result<Self> {
        let outputs = biases.len();
        require(outputs > 0 && !weights.is_empty(), "a layer is empty")?;
        require(weights.len().is_multiple_of(outputs), "a layer's weights do not fit its biases")?;
        require(weights.iter().chain(biases).all(|value| value.is_finite()), "a weight is no number")?;
        let tile =
            |row: &[f32], first: usize| std::array::from_fn(|unit| *row.get(first + unit).unwrap_or(&0.0));
        let firsts = (0..outputs).step_by(TILE_UNITS);
        Ok(Self {
            inputs: weights.len() / outputs,
            outputs,
            weights: firsts
                .clone()
                .flat_map(|first| weights.chunks(outputs).map(move |row| tile(row, first)))
                .collect(),
            biases: firsts.map(|first| tile(biases, first)).collect(),
        })
    }

    #[inline(always)]
    fn apply(&self, rows: &[f32], out: &mut [f32]) {
        for (rows, out) in rows.chunks(TILE_ROWS * self.inputs).zip(out.chunks_mut(TILE_ROWS * self.outputs))
        {
            let last = rows.len() / self.inputs - 1;
            let row = |index: usize| &rows[index.min(last) * self.inputs..][..self.inputs];
            let rows = [row(0), row(1), row(2), row(3)];
            // A still second has no motion features, and leading zeros add nothing.
            let first = (0..self.inputs).find(|&input| rows.iter().any(|row| row[input] != 0.0)).unwrap_or(0);
            for (tile, biases) in self.biases.iter().enumerate() {
                let sums = tile_sums(rows, &self.weights[tile * self.inputs..][..self.inputs], first, biases);
                let units = tile * TILE_UNITS..self.outputs.min((tile + 1) * TILE_UNITS);
                for row in 0..=last {
                    out[row * self.outputs..][units.clone()].copy_from_slice(&sums[row][..units.len()]);
                }
            }
        }
    }
}

#[inline(always)]
fn tile_sums(
    rows: [&[f32]; TILE_ROWS],
    weights: &[Units],
    first: usize,
    biases: &Units,
) -> [Units; TILE_ROWS] {
    let mut sums = [*biases; TILE_ROWS];
    for input in first..weights.len() {
        for row in 0..TILE_ROWS {
            let value = rows[row][input];
            for unit in 0..TILE_UNITS {
                sums[row][unit] += value * weights[input][unit];
            }
        }
    }
    sums
}

pub struct Network {
    hidden: Vec<Layer>,
    last: Layer,
}

impl Network {
    pub fn new(mut layers: Vec<Layer>) -> Result<Self> {
        require(!layers.is_empty(), "it has no layers")?;
        require(layers.windows(2).all(|pair| pair[0].outputs == pair[1].inputs), "its layers do not join")?;
        let last = layers.remove(layers.len() - 1);
        Ok(Self { hidden: layers, last })
    }
}

impl Model for Network {
    fn inputs(&self) -> usize {
        self.hidden.first().unwrap_or(&self.last).inputs
    }

    fn outputs(&self) -> usize {
        self.last.outputs
    }

    fn score(&self, rows: &[f32], scores: &mut [f32]) {
        let count = scores.len() / self.outputs();
        vectorised(
            #[inline(always)]
            || {
                let mut units: Option<Vec<f32>> = None;
                for layer in &self.hidden {
                    let mut next = vec![0.0; count * layer.outputs];
                    layer.apply(units.as_deref().unwrap_or(rows), &mut next);
                    next.iter_mut().for_each(|sum| *sum = sum.max(0.0));
                    units = Some(next);
                }
                self.last.apply(units.as_deref().unwrap_or(rows), scores);
            },
        );
    }
}
