//! All features of some seconds of a wear period, as rows or straight into a network.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::bands::Bands;
use super::context::{CONTEXT_FEATURES, Context};
use super::habits::Habits;
use super::postures::{Period, strength_g};
use super::row::Row;
use super::{BATCH, FEATURES, MOTION_FEATURES, Motion, Rotation, STILL_G, check_grid, check_seconds};
use crate::grid::Grid;
use crate::infer::{Mlp, Model as _, Pass, TILE_ROWS, Tile, blank_tile};
use crate::vector::{LANES, Vector, to_columns, to_row, with_vector};
use crate::{Error, Result};

/// One task takes the seconds within a stretch of this length, so that its running sums stay small.
const TASK_S: usize = 16_384;
/// The context's columns, rounded up to whole vectors.
const CONTEXT_ROOM: usize = CONTEXT_FEATURES.next_multiple_of(LANES);

/// Describes the seconds of one wear period in the body's axes. No window reaches past an unusable second.
pub struct Describer {
    grid: Arc<Grid>,
    first_s: usize,
    /// From `first_s` to the period's end.
    usable: Vec<bool>,
    rotation: Rotation,
    habits: Habits,
}

/// Up to sixteen seconds with their features.
struct Described<'a, V> {
    /// Where each is among the seconds that were asked for.
    places: &'a [usize],
    tile: &'a Tile<V>,
    /// So many of the first columns are zero.
    zeros: usize,
}

impl Describer {
    pub fn new(grid: Arc<Grid>, usable: &[bool], period: Range<usize>, rotation: Rotation) -> Result<Self> {
        check_grid(&grid, usable)?;
        let Some(usable) = usable.get(period.clone()) else {
            return Err(Error::Argument(format!("seconds {period:?} are not within the recording")));
        };
        let habits = with_vector!(V => Habits::new::<V>(&period_of(&grid, period.start, usable, rotation)));
        Ok(Self { grid, first_s: period.start, usable: usable.to_vec(), rotation, habits })
    }

    /// A row of [`FEATURES`] for each of these usable, rising seconds.
    pub fn describe(&self, seconds: &[usize]) -> Result<Vec<f32>> {
        let seconds = self.since_start(seconds)?;
        let mut rows = vec![[0.0; FEATURES]; seconds.len()];
        let mut rest = &mut rows[..];
        let tasks: Vec<_> =
            tasks(&seconds).map(|seconds| (seconds, split_off(&mut rest, seconds.len()))).collect();
        tasks.into_par_iter().try_for_each(|(seconds, rows)| {
            with_vector!(V => self.each_tile::<V>(seconds, |found| {
                for (at, &place) in found.places.iter().enumerate() {
                    to_row(&found.tile[at / LANES], at % LANES, &mut rows[place]);
                }
            }))
        })?;
        Ok(rows.into_flattened())
    }

    /// Column after column, each with a value for each of these usable, rising seconds: the network's outputs,
    /// and then the features in `kept`. The other features are never stored.
    pub fn predict(
        &self,
        seconds: &[usize],
        network: &Mlp,
        softmax: bool,
        kept: &[usize],
    ) -> Result<Vec<f32>> {
        if network.inputs() != FEATURES || kept.iter().any(|&column| column >= FEATURES) {
            return Err(Error::Argument(format!(
                "the network and the kept columns must fit {FEATURES} features"
            )));
        }
        let (seconds, outputs) = (self.since_start(seconds)?, network.outputs());
        let mut values = vec![0.0; seconds.len() * (outputs + kept.len())];
        let mut rest: Vec<_> = values.chunks_mut(seconds.len().max(1)).collect();
        let tasks: Vec<(_, Vec<_>)> = tasks(&seconds)
            .map(|seconds| (seconds, rest.iter_mut().map(|rest| split_off(rest, seconds.len())).collect()))
            .collect();
        tasks.into_par_iter().try_for_each(|(seconds, mut columns)| {
            with_vector!(V => {
                let mut pass = Pass::<V>::new(network, softmax);
                self.each_tile::<V>(seconds, |found| {
                    let halves = found.places.chunks(LANES).zip(found.tile).zip(pass.run(found.tile, found.zeros));
                    for ((places, features), answers) in halves {
                        for (at, column) in columns.iter_mut().enumerate() {
                            let vector = answers.get(at).unwrap_or_else(|| &features[kept[at - outputs]]);
                            for (lane, &place) in places.iter().enumerate() {
                                column[place] = vector.lanes()[lane];
                            }
                        }
                    }
                })
            })
        })?;
        Ok(values)
    }

    fn since_start(&self, seconds: &[usize]) -> Result<Vec<usize>> {
        let seconds: Vec<_> = seconds.iter().map(|second| second.wrapping_sub(self.first_s)).collect();
        check_seconds(&self.usable, &seconds)?;
        Ok(seconds)
    }

    /// Still seconds go together, since they need no samples and only a third of a network's first layer.
    fn each_tile<V: Vector>(&self, seconds: &[usize], mut visit: impl FnMut(Described<V>)) -> Result<()> {
        let period = period_of(&self.grid, self.first_s, &self.usable, self.rotation);
        let mut context =
            Context::new::<V>(&period, &self.habits, seconds[0]..seconds[seconds.len() - 1] + 1);
        let (moving, still): (Vec<_>, Vec<_>) =
            (0..seconds.len()).partition(|&place| strength_g(period.sds_g[seconds[place]]) > STILL_G);
        let mut tile = blank_tile::<V>(MOTION_FEATURES + CONTEXT_ROOM);
        for places in still.chunks(TILE_ROWS) {
            put_context(&mut context, seconds, places, &mut tile);
            visit(Described { places, tile: &tile, zeros: MOTION_FEATURES });
        }

        let (mut bands, mut motion) = (Bands::default(), Motion::<V>::new());
        for batch in moving.chunks(BATCH) {
            let batch_s: Vec<_> = batch.iter().map(|&place| seconds[place]).collect();
            bands.read::<V>(&self.grid, self.first_s, &self.usable, &batch_s)?;
            for (places, in_bands) in batch.chunks(TILE_ROWS).zip(bands.places.chunks(TILE_ROWS)) {
                for (in_bands, columns) in in_bands.chunks(LANES).zip(&mut tile) {
                    motion.describe(&bands, in_bands, Some(&self.rotation), columns);
                }
                put_context(&mut context, seconds, places, &mut tile);
                visit(Described { places, tile: &tile, zeros: 0 });
            }
        }
        Ok(())
    }
}

fn period_of<'a>(grid: &'a Grid, first_s: usize, usable: &'a [bool], rotation: Rotation) -> Period<'a> {
    Period { means_g: &grid.means_g()[first_s..], sds_g: &grid.sds_g()[first_s..], usable, rotation }
}

fn put_context<V: Vector>(context: &mut Context, seconds: &[usize], places: &[usize], tile: &mut Tile<V>) {
    V::compiled(
        #[inline(always)]
        || {
            let mut rows = [[0.0; CONTEXT_ROOM]; TILE_ROWS];
            for (at, &place) in places.iter().enumerate() {
                context.describe::<V>(seconds[place], &mut Row::new(&mut rows[at]));
            }
            for (half, [a, b, c, d, e, f, g, h]) in rows.as_chunks().0.iter().enumerate() {
                to_columns([a, b, c, d, e, f, g, h], &mut tile[half][MOTION_FEATURES..][..CONTEXT_ROOM]);
            }
        },
    );
}

fn tasks(seconds: &[usize]) -> impl Iterator<Item = &[usize]> {
    seconds.chunk_by(|a, b| a / TASK_S == b / TASK_S)
}

fn split_off<'a, T>(rest: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    rest.split_off_mut(..count).expect("there is room for every second")
}
