//! Features per second: how the sensor moves in the seven seconds around it, and the wider context.
//!
//! `bands` splits the samples into movement that every device can follow and the impacts above it,
//! `window` turns seven seconds of that into the body's axes, and `motion` describes them. `context` adds
//! what the minutes around show. Seconds go through all this side by side in vector lanes, and on through
//! the network while they are in cache.

mod bands;
mod context;
mod describer;
mod habits;
mod levels;
mod motion;
mod postures;
mod row;
mod tally;
mod window;

use rayon::prelude::*;

pub use describer::Describer;
pub use motion::MOTION_FEATURES;
pub use window::Rotation;

use crate::grid::Grid;
use crate::vector::{LANES, Vector, to_row, with_vector};
use crate::{Error, GRID_HZ, Result};
use bands::{Bands, Place};
use motion::Tapered;
use window::Windows;

pub const FEATURES: usize = MOTION_FEATURES + context::CONTEXT_FEATURES;
/// Up to this strength a second is still: its samples are not read, and its motion features are zero.
pub const STILL_G: f32 = 0.035;

/// Seconds whose samples are read together.
const BATCH: usize = 64;

/// A row of [`MOTION_FEATURES`] for each of these usable, rising seconds, and the axes it is in. Each window
/// has axes of its own, which makes its features the same however the sensor is turned.
pub fn describe_unmounted(
    grid: &Grid,
    usable: &[bool],
    seconds: &[usize],
) -> Result<(Vec<f32>, Vec<Rotation>)> {
    const TASK: usize = 8 * BATCH;
    check_grid(grid, usable)?;
    check_seconds(usable, seconds)?;
    let mut features = vec![[0.0; MOTION_FEATURES]; seconds.len()];
    let mut rotations = vec![Rotation::default(); seconds.len()];
    let tasks = (seconds.par_chunks(TASK), features.par_chunks_mut(TASK), rotations.par_chunks_mut(TASK));
    tasks.into_par_iter().try_for_each(|(seconds, rows, rotations)| {
        with_vector!(V => {
            let (mut bands, mut motion) = (Bands::default(), Motion::<V>::new());
            let (mut columns, mut out) = ([V::ZERO; MOTION_FEATURES], rows.iter_mut().zip(rotations));
            for batch in seconds.chunks(BATCH) {
                bands.read::<V>(grid, 0, usable, batch)?;
                for places in bands.places.chunks(LANES) {
                    let axes = motion.describe(&bands, places, None, &mut columns);
                    for (lane, (row, rotation)) in (0..places.len()).zip(&mut out) {
                        to_row(&columns, lane, row);
                        to_row(axes.as_flattened(), lane, rotation.as_flattened_mut());
                    }
                }
            }
            Ok::<_, Error>(())
        })
    })?;
    Ok((features.into_flattened(), rotations))
}

/// Room to describe eight windows in.
struct Motion<V> {
    windows: Box<Windows<V>>,
    tapered: Box<Tapered<V>>,
}

impl<V: Vector> Motion<V> {
    fn new() -> Self {
        Self { windows: Box::new(Windows::new()), tapered: Box::new(Tapered::new()) }
    }

    /// Fills the first [`MOTION_FEATURES`] columns, and returns the axes: each window's own, if none are given.
    fn describe(
        &mut self,
        bands: &Bands,
        places: &[Place],
        rotation: Option<&Rotation>,
        columns: &mut [V],
    ) -> Rotation<V> {
        let given = rotation.map(|rows| rows.map(|row| row.map(|part| bytemuck::cast([part; LANES]))));
        let axes = V::compiled(
            #[inline(always)]
            || {
                self.windows.cut(bands, places);
                let axes = match given {
                    Some(axes) => axes,
                    None => self.windows.own_axes(),
                };
                self.windows.turn(&axes);
                axes
            },
        );
        V::compiled(
            #[inline(always)]
            || self.tapered.describe(&self.windows, columns),
        );
        axes
    }
}

fn check_grid(grid: &Grid, usable: &[bool]) -> Result<()> {
    if grid.rate_hz() != GRID_HZ || usable.len() != grid.seconds() {
        return Err(Error::Argument(format!(
            "features need a {GRID_HZ} Hz signal and a flag for each second"
        )));
    }
    Ok(())
}

fn check_seconds(usable: &[bool], seconds: &[usize]) -> Result<()> {
    if !seconds.is_sorted() || seconds.iter().any(|&second| usable.get(second) != Some(&true)) {
        return Err(Error::Argument("the seconds to describe must be usable and in order".into()));
    }
    Ok(())
}
