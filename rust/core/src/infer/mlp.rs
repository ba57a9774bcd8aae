//! Multi-layer perceptrons with rectified hidden units.
//!
//! Each lane holds a row, and every sum runs in one fixed order, so a row's answer does not depend on the
//! rows beside it.

use super::{Model, require};
use crate::Result;
use crate::vector::{LANES, Vector, to_columns, to_row, with_vector};

/// Two vectors of rows by this many units fill the registers.
const TILE_UNITS: usize = 6;
pub const TILE_ROWS: usize = 2 * LANES;

/// Sixteen rows: for each half of them, a vector per column.
pub type Tile<V> = [Vec<V>; 2];

type Units = [f32; TILE_UNITS];

pub fn blank_tile<V: Vector>(columns: usize) -> Tile<V> {
    [vec![V::ZERO; columns], vec![V::ZERO; columns]]
}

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

    /// The units, raised to at least `floor`. Inputs before `first` count as zero.
    #[inline(always)]
    fn apply<V: Vector>(&self, [low, high]: &Tile<V>, first: usize, floor: f32, out: &mut Tile<V>) {
        let (low, high) = (&low[first..self.inputs], &high[first..self.inputs]);
        for (tile, biases) in self.biases.iter().enumerate() {
            let weights = &self.weights[tile * self.inputs..][first..self.inputs];
            let mut sums = [[V::ZERO; 2]; TILE_UNITS];
            for unit in 0..TILE_UNITS {
                sums[unit] = [V::splat(biases[unit]); 2];
            }
            for input in 0..weights.len() {
                let (low, high, weights) = (low[input], high[input], &weights[input]);
                for unit in 0..TILE_UNITS {
                    let (weight, [low_sum, high_sum]) = (V::splat(weights[unit]), sums[unit]);
                    sums[unit] = [low_sum.plus_product(low, weight), high_sum.plus_product(high, weight)];
                }
            }
            for (half, out) in out.iter_mut().enumerate() {
                let out = &mut out[tile * TILE_UNITS..][..TILE_UNITS];
                for unit in 0..TILE_UNITS {
                    out[unit] = sums[unit][half].max(V::splat(floor));
                }
            }
        }
    }
}

pub struct Mlp(Vec<Layer>);

impl Mlp {
    pub fn new(layers: Vec<Layer>) -> Result<Self> {
        require(!layers.is_empty(), "it has no layers")?;
        require(layers.windows(2).all(|pair| pair[0].outputs == pair[1].inputs), "its layers do not join")?;
        Ok(Self(layers))
    }
}

/// A network with room for its units.
pub struct Pass<'a, V> {
    layers: &'a [Layer],
    units: Vec<Tile<V>>,
    softmax: bool,
}

impl<'a, V: Vector> Pass<'a, V> {
    pub fn new(Mlp(layers): &'a Mlp, softmax: bool) -> Self {
        let units = layers.iter().map(|layer| blank_tile(layer.biases.len() * TILE_UNITS)).collect();
        Self { layers, units, softmax }
    }

    /// The outputs for each half of the tile. Its first `zeros` columns count as zero, and cost nothing.
    pub fn run(&mut self, tile: &Tile<V>, zeros: usize) -> [&[V]; 2] {
        let last = self.layers.len() - 1;
        let outputs = self.layers[last].outputs;
        V::compiled(
            #[inline(always)]
            || {
                let (mut values, mut first) = (tile, zeros);
                for (depth, (layer, out)) in self.layers.iter().zip(&mut self.units).enumerate() {
                    layer.apply(values, first, if depth < last { 0.0 } else { f32::MIN }, out);
                    (values, first) = (out, 0);
                }
                if self.softmax {
                    for half in &mut self.units[last] {
                        super::logistic::to_probabilities(&mut half[..outputs]);
                    }
                }
            },
        );
        self.units[last].each_ref().map(|half| &half[..outputs])
    }
}

impl Model for Mlp {
    fn inputs(&self) -> usize {
        self.0[0].inputs
    }

    fn outputs(&self) -> usize {
        self.0[self.0.len() - 1].outputs
    }

    fn score(&self, rows: &[f32], scores: &mut [f32]) {
        let (inputs, outputs) = (self.inputs(), self.outputs());
        with_vector!(V => {
            let (mut pass, mut tile) = (Pass::<V>::new(self, false), blank_tile(inputs));
            for (rows, scores) in rows.chunks(TILE_ROWS * inputs).zip(scores.chunks_mut(TILE_ROWS * outputs)) {
                for (half, columns) in tile.iter_mut().enumerate() {
                    let mut lanes = [rows; LANES];
                    for (lane, row) in lanes.iter_mut().enumerate() {
                        *row = &rows[((half * LANES + lane) * inputs).min(rows.len() - inputs)..];
                    }
                    to_columns(lanes, columns);
                }
                let answers = pass.run(&tile, 0);
                for (at, scores) in scores.chunks_mut(outputs).enumerate() {
                    to_row(answers[at / LANES], at % LANES, scores);
                }
            }
        })
    }
}
