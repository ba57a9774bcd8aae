//! Features per second: how the sensor moves in the seven seconds around it.
//!
//! [`bands`] splits the samples into movement that every device can follow and the impacts above it,
//! [`window`] turns seven seconds of that into the body's axes, and [`motion`] describes them.

mod bands;
mod motion;
mod trace;
mod window;

use std::ops::Range;

use rayon::prelude::*;

pub use motion::MOTION_FEATURES;
pub use window::Rotation;

use crate::grid::Grid;
use crate::simd::vectorised;
use crate::{Error, Result};
use bands::Bands;
use window::{REACH_S, Window};

/// The grid's rate that the features are defined for.
pub const RATE_HZ: usize = 20;
/// Seconds that one task describes.
const BATCH: usize = 256;
/// A window's reach, and a second more for the filter to settle in.
const MARGIN_S: usize = REACH_S + 1;

/// Rows of [`MOTION_FEATURES`], and the axes that each row was taken in.
pub struct Described {
    pub features: Vec<f32>,
    pub rotations: Vec<Rotation>,
}

/// Describes the given rising `seconds`, all of them `usable`. No window reaches past an unusable second.
///
/// Without a `rotation`, each window is taken in axes of its own, which makes its features the same
/// however the sensor is turned.
pub fn describe_motion(
    grid: &Grid,
    usable: &[bool],
    seconds: &[i64],
    rotation: Option<Rotation>,
) -> Result<Described> {
    if grid.rate_hz() != RATE_HZ || usable.len() != grid.seconds() {
        return Err(Error::Argument(format!(
            "features need a {RATE_HZ} Hz signal and a flag for each of its seconds"
        )));
    }
    check_seconds(usable, seconds)?;
    let mut features = vec![[0.0; MOTION_FEATURES]; seconds.len()];
    let mut rotations = vec![Rotation::default(); seconds.len()];
    let batches =
        (seconds.par_chunks(BATCH), features.par_chunks_mut(BATCH), rotations.par_chunks_mut(BATCH));
    batches.into_par_iter().try_for_each(|(seconds, features, rotations)| {
        let (mut samples, mut bands) = (Default::default(), Bands::default());
        let mut rows = features.iter_mut().zip(rotations);
        for run in seconds.chunk_by(|&a, &b| are_joined(usable, a as usize, b as usize)) {
            let span = with_margins(usable, run[0] as usize, run[run.len() - 1] as usize);
            grid.read(span.clone(), &mut samples)?;
            vectorised(
                #[inline(always)]
                || {
                    bands.split(&samples);
                    for (&second, (row, used)) in run.iter().zip(&mut rows) {
                        let window = Window::cut(&bands, second as usize - span.start);
                        *used = rotation.unwrap_or_else(
                            #[inline(always)]
                            || window.own_axes(),
                        );
                        motion::describe(&window.turned(used), row);
                    }
                },
            );
        }
        Ok::<_, Error>(())
    })?;
    Ok(Described { features: features.into_flattened(), rotations })
}

fn check_seconds(usable: &[bool], seconds: &[i64]) -> Result<()> {
    let is_usable =
        |&second: &i64| usize::try_from(second).is_ok_and(|second| usable.get(second) == Some(&true));
    if seconds.is_sorted() && seconds.iter().all(is_usable) {
        return Ok(());
    }
    Err(Error::Argument("the seconds to describe must be usable and in order".into()))
}

/// Whether two seconds are best read as one piece.
fn are_joined(usable: &[bool], earlier: usize, later: usize) -> bool {
    later - earlier <= 2 * MARGIN_S && usable[earlier..later].iter().all(|&usable| usable)
}

fn with_margins(usable: &[bool], first: usize, last: usize) -> Range<usize> {
    let before = usable[..first].iter().rev().take(MARGIN_S).take_while(|&&usable| usable).count();
    let after = usable[last + 1..].iter().take(MARGIN_S).take_while(|&&usable| usable).count();
    first - before..last + 1 + after
}
