//! Trained models, run without Python: tree ensembles, small neural networks, and the hidden Markov
//! model that smooths their answers over time.

mod evidence;
mod logistic;
mod markov;
mod mlp;
mod trees;

pub use evidence::Hint;
pub use logistic::{log_odds, regress_by_state};
pub use markov::{Chain, Decoded};
pub use mlp::{Layer, Mlp};
pub(crate) use mlp::{Pass, TILE_ROWS, Tile, blank_tile};
pub use trees::{Nodes, Trees};

use rayon::prelude::*;

use crate::{Error, Result};

/// Rows that one task takes: few enough to stay in cache while a whole model passes over them.
const BATCH_ROWS: usize = 256;

/// A model that turns rows of features into rows of scores.
pub trait Model: Sync {
    fn inputs(&self) -> usize;

    fn outputs(&self) -> usize;

    /// Fills `scores` for a batch of whole rows.
    fn score(&self, rows: &[f32], scores: &mut [f32]);

    /// Scores any number of rows; with `softmax`, each row of scores becomes probabilities.
    fn predict(&self, rows: &[f32], columns: usize, softmax: bool) -> Result<Vec<f32>> {
        let (inputs, outputs) = (self.inputs(), self.outputs());
        if columns != inputs {
            return Err(Error::Argument(format!("the model takes {inputs} features, not {columns}")));
        }
        let mut scores = vec![0.0; rows.len() / inputs * outputs];
        let batches = rows.par_chunks(BATCH_ROWS * inputs).zip(scores.par_chunks_mut(BATCH_ROWS * outputs));
        batches.for_each(|(rows, scores)| {
            self.score(rows, scores);
            if softmax {
                scores.chunks_exact_mut(outputs).for_each(to_probabilities);
            }
        });
        Ok(scores)
    }
}

fn to_probabilities(scores: &mut [f32]) {
    let largest = scores.iter().copied().fold(f32::MIN, f32::max);
    scores.iter_mut().for_each(|score| *score = (*score - largest).exp());
    let total: f32 = scores.iter().sum();
    scores.iter_mut().for_each(|score| *score /= total);
}

/// Models come from files, so each is checked once and then run without doubt.
fn require(sound: bool, fault: &str) -> Result<()> {
    if sound {
        return Ok(());
    }
    Err(Error::Unreadable(format!("the model is damaged ({fault}); copy or train it again")))
}
