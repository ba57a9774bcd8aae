//! Cadence and amount of movement in the seconds of walking, stairs, running and cycling.
//!
//! A stride repeats on every axis, so its length is the lag at which the acceleration, as a vector, best
//! matches itself. That needs no knowledge of the mounting, and is as sure for a soft, slow gait as for a
//! brisk one. Nothing outside a bout is read.

mod rhythm;
mod stride;
mod trace;

use std::ops::Range;

use rayon::prelude::*;

use crate::grid::{Grid, State};
use crate::vector::{Vector, with_vector};
use crate::{Error, GRID_HZ, Result};
use rhythm::Rhythm;
use trace::Trace;

/// Long bouts are cut into pieces, to share them between threads and to bound memory.
const PIECE_S: usize = 256;
/// How far the filters and lags reach together, so that a cut changes nothing.
const CONTEXT_S: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gait {
    Walking,
    Stairs,
    Running,
    Cycling,
}

impl Gait {
    const ALL: [Self; 4] = [Self::Walking, Self::Stairs, Self::Running, Self::Cycling];

    /// Codes count from 1 in the order above; any other code is no gait.
    pub fn from_code(code: u8) -> Option<Self> {
        Self::ALL.get(usize::from(code).checked_sub(1)?).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Site {
    Thigh,
    Hip,
}

/// A value for each recorded second of the bouts.
pub struct Motion {
    /// Steps a minute, or twice the pedal rate; NaN where there is no clear rhythm.
    pub cadence_spm: Vec<f32>,
    /// Root mean square length, over 3 s, of the smoothed acceleration less gravity.
    pub movement_g: Vec<f32>,
}

/// Seconds to answer for, and the seconds of their bout that are read to do so.
struct Piece {
    wanted: Range<usize>,
    read: Range<usize>,
}

/// Measures each recorded second of `grid` for which `codes` names a [`Gait`].
pub fn measure(grid: &Grid, codes: &[u8], site: Site) -> Result<Motion> {
    if grid.rate_hz() != GRID_HZ || codes.len() != grid.seconds() {
        return Err(Error::Argument(format!(
            "cadence needs a {GRID_HZ} Hz signal and a gait per second; got {} Hz, and {} gaits for {} seconds",
            grid.rate_hz(),
            codes.len(),
            grid.seconds()
        )));
    }
    let (mut moving, states) = (vec![false; codes.len()], &grid.states()[..codes.len()]);
    for at in 0..codes.len() {
        moving[at] = (1..=Gait::ALL.len() as u8).contains(&codes[at]) & (states[at] != State::Missing);
    }
    let pieces = pieces(&moving);
    let measured: Vec<Vec<(f32, f32)>> = pieces
        .par_iter()
        .map_init(Workspace::default, |workspace, piece| {
            grid.read(piece.read.clone(), &mut workspace.axes)?;
            Ok(with_vector!(V => workspace.measure::<V>(piece, codes, site)))
        })
        .collect::<Result<_>>()?;

    let (cadence_spm, movement_g) = measured.into_iter().flatten().unzip();
    Ok(Motion { cadence_spm, movement_g })
}

fn pieces(moving: &[bool]) -> Vec<Piece> {
    let (mut pieces, mut end) = (Vec::new(), 0);
    for run in moving.chunk_by(|a, b| a == b) {
        let start = end;
        end += run.len();
        if run[0] {
            pieces.extend((start..end).step_by(PIECE_S).map(|first| {
                let last = end.min(first + PIECE_S);
                let read = first.saturating_sub(CONTEXT_S).max(start)..end.min(last + CONTEXT_S);
                Piece { wanted: first..last, read }
            }));
        }
    }
    pieces
}

/// Buffers that one thread reuses from piece to piece.
#[derive(Default)]
struct Workspace {
    axes: [Vec<f32>; 3],
    smoothed: [Vec<f32>; 3],
    length: [Vec<f32>; 1],
    vector: Trace,
    bounce: Trace,
    vector_rhythm: Rhythm,
    bounce_rhythm: Rhythm,
}

impl Workspace {
    #[inline(always)]
    fn measure<V: Vector>(&mut self, piece: &Piece, codes: &[u8], site: Site) -> Vec<(f32, f32)> {
        for (axis, smoothed) in self.axes.iter_mut().zip(&mut self.smoothed) {
            trace::smooth(axis, smoothed);
        }
        self.vector.fill(&self.smoothed);
        self.vector_rhythm.fill::<V>(&self.vector);
        if site == Site::Hip {
            trace::lengths(&self.smoothed, &mut self.length[0]);
            self.bounce.fill(&self.length);
            self.bounce_rhythm.fill::<V>(&self.bounce);
        }

        let mut values = Vec::with_capacity(piece.wanted.len());
        for second in piece.wanted.clone() {
            let (at, gait) =
                (second - piece.read.start, Gait::from_code(codes[second]).expect("it is in a bout"));
            let vector = self.vector_rhythm.around(at, &self.vector);
            let bounces = site == Site::Hip && gait != Gait::Cycling;
            let bounce = if bounces { Some(self.bounce_rhythm.around(at, &self.bounce)) } else { None };
            let stride = stride::length::<V>(gait, &vector, bounce.as_ref());
            let cadence_spm = stride.map_or(f32::NAN, |samples| 120.0 * GRID_HZ as f32 / samples);
            values.push((cadence_spm, self.vector.root_mean_square(at)));
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_cover_the_bouts_and_read_nothing_outside_them() {
        let mut moving = vec![false; 400];
        moving[0..3].fill(true);
        moving[100..400].fill(true);
        let found: Vec<_> = pieces(&moving).into_iter().map(|piece| (piece.wanted, piece.read)).collect();
        assert_eq!(found, [(0..3, 0..3), (100..356, 100..362), (356..400, 350..400)]);
    }
}
