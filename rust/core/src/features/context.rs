//! What surrounds a second: the minutes before and after it, its bout, and the wearer's own habits.
//!
//! All of it comes from the grid's summaries, so a still second costs no samples. Every measure is bounded
//! in time, so it means the same in a recording of five minutes and in one of a week.

use std::ops::Range;

use super::row::Row;
use super::tally::{Channels, Tally};
use super::window::Rotation;
use crate::grid::Grid;

pub const CONTEXT_FEATURES: usize = 4 + 3 * NEIGHBOURS_S.len() + 12 * REACHES_S.len() + 10 + 7 + 6;

const UP: usize = 0;
const FORWARD: usize = 1;
const SIDE: usize = 2;
/// The fourth root of the movement's strength.
const LEVEL: usize = 3;
const ACTIVE: usize = 4;
/// The fourth root of the change in posture since the second before.
const DRIFT: usize = 5;
const ROLLED: usize = 6;
const LIFTED: usize = 7;

const NEIGHBOURS_S: [isize; 4] = [-2, -1, 1, 2];
const REACHES_S: [usize; 3] = [6, 24, 96];
const BOUT_REACH_S: usize = 300;
const ROLL_REACH_S: usize = 1800;
const NEAR_GAIT_S: usize = 20;
const USUAL_GAIT_S: usize = 300;
const LONGEST_WAIT_S: usize = 120;
/// Counted as one more second of gait, so that there is a reference even without any.
const TYPICAL_GAIT: Channels = [1.0, 0.0, 0.0, 0.75, 1.0, 0.0, 0.0, 0.0];

const ACTIVE_G: f32 = 0.06;
const STEPPING_G: f32 = 0.1;
/// Cosines of the tilt from up.
const UPRIGHT: f32 = 0.8;
const RAISED: f32 = 0.75;

/// One wear period, ready to be asked about any of its seconds. They count from the period's start.
pub struct Context {
    seconds: Tally,
    stretches: Vec<Range<usize>>,
    /// Runs of seconds that are far from upright.
    bouts: Vec<Range<usize>>,
    stepping: Vec<usize>,
    gait: Tally,
    /// Forward and side in standing, and how well they are known.
    standing: [f32; 3],
    /// Up in the first two minutes of sitting.
    seat_up: f32,
}

/// The SD of the acceleration as a vector.
#[inline(always)]
pub fn strength_g([x, y, z]: [f32; 3]) -> f32 {
    (x * x + y * y + z * z).sqrt()
}

impl Context {
    #[inline(always)]
    pub fn new(grid: &Grid, usable: &[bool], period: Range<usize>, rotation: &Rotation) -> Self {
        let (means_g, sds_g, usable) =
            (&grid.means_g()[period.clone()], &grid.sds_g()[period.clone()], &usable[period]);
        let mut seconds = Tally::with_capacity(usable.len());
        let (mut stretches, mut bouts, mut brisk, mut stands) = (vec![], vec![], vec![], vec![]);
        let (mut before, mut seat_sum, mut seat_count) = (None, 0.0, 0);
        for second in 0..usable.len() {
            if !usable[second] {
                seconds.push([0.0; 8]);
                before = None;
                continue;
            }
            let (posture, strength_g) = (direction(rotation, means_g[second]), strength_g(sds_g[second]));
            seconds.push(channels(posture, before.unwrap_or(posture), strength_g));
            before = Some(posture);
            extend(&mut stretches, second);
            if posture[UP] < RAISED {
                let is_early = second - extend(&mut bouts, second) < LONGEST_WAIT_S;
                if is_early && posture[FORWARD] > 0.7 && strength_g <= ACTIVE_G {
                    (seat_sum, seat_count) = (seat_sum + f64::from(posture[UP]), seat_count + 1);
                }
            } else if posture[UP] > UPRIGHT && strength_g > STEPPING_G {
                extend(&mut brisk, second);
            } else if posture[UP] > UPRIGHT && strength_g <= ACTIVE_G {
                stands.push(second);
            }
        }
        let stepping: Vec<_> = brisk.iter().flat_map(|run| run.start + 1..run.end - 1).collect();
        let mut gait = Tally::with_capacity(stepping.len());
        stepping.iter().for_each(|&second| gait.push(seconds.at(second)));
        let standing = usual_standing(&seconds, &stands, &stepping);
        // Ten seconds of a typical seat keep this steady when there is hardly any sitting.
        let seat_up = ((seat_sum + 2.0) / f64::from(seat_count + 10)) as f32;
        Self { seconds, stretches, bouts, stepping, gait, standing, seat_up }
    }

    /// `second` must be usable.
    #[inline(always)]
    pub fn describe(&self, second: usize, row: &mut Row) {
        let stretch = holding(&self.stretches, second).expect("the second is usable");
        let now = self.seconds.at(second);
        row.extend(&now[..=LEVEL]);
        for offset in NEIGHBOURS_S {
            let near =
                self.seconds.at(second.saturating_add_signed(offset).clamp(stretch.start, stretch.end - 1));
            row.extend(&[near[UP], near[FORWARD], near[LEVEL]]);
        }
        for reach in REACHES_S {
            let around = around(second, reach, &stretch);
            row.extend(&self.seconds.mean(around.start..second + 1)[..=DRIFT]);
            row.extend(&self.seconds.mean(second..around.end)[..=DRIFT]);
        }
        self.put_gait(second, &stretch, row);
        self.put_bout(second, row);
        row.extend(&self.standing);
        row.extend(&[
            self.seat_up,
            now[SIDE].abs(),
            (now[FORWARD].powi(2) + now[SIDE].powi(2)).sqrt().sqrt(),
        ]);
    }

    /// The wearer's own gait: the last, the next, and the usual.
    #[inline(always)]
    fn put_gait(&self, second: usize, stretch: &Range<usize>, row: &mut Row) {
        let next = self.stepping.partition_point(|&step| step < second);
        let all = 0..self.stepping.len();
        let near = next.saturating_sub(NEAR_GAIT_S)..(next + NEAR_GAIT_S).min(all.end);
        for (steps, nearest) in [(near.start..next, next.wrapping_sub(1)), (next..near.end, next)] {
            let nearest = self.stepping.get(nearest).filter(|step| stretch.contains(step));
            let wait_s = nearest.map_or(LONGEST_WAIT_S, |step| step.abs_diff(second).min(LONGEST_WAIT_S));
            row.extend(&self.gait.mean_with(steps, TYPICAL_GAIT)[FORWARD..=LEVEL]);
            row.put((wait_s as f32 / LONGEST_WAIT_S as f32).sqrt().sqrt());
        }
        let usual = self.gait.mean_with(around(next, USUAL_GAIT_S, &all), TYPICAL_GAIT);
        row.extend(&[usual[FORWARD], usual[LEVEL]]);
    }

    /// Only the bout as a whole tells lying on the back from sitting: rolling over, or lifting the legs.
    #[inline(always)]
    fn put_bout(&self, second: usize, row: &mut Row) {
        let Some(bout) = holding(&self.bouts, second) else { return row.extend(&[0.0; 7]) };
        let (near, far) = (around(second, BOUT_REACH_S, &bout), around(second, ROLL_REACH_S, &bout));
        let (near_s, far_s) = (near.len() as f32, far.len() as f32);
        let (near, far) = (self.seconds.mean(near), self.seconds.mean(far));
        row.extend(&[near[UP], near[LEVEL], near[DRIFT], (near[LIFTED] * near_s / 2.0).min(1.0)]);
        row.extend(&[
            (far[ROLLED] * far_s / 30.0).min(1.0),
            far[ROLLED],
            (far_s / ROLL_REACH_S as f32).min(1.0),
        ]);
    }
}

#[inline(always)]
fn direction(rotation: &Rotation, mean_g: [f32; 3]) -> [f32; 3] {
    let scale = strength_g(mean_g).max(1e-9).recip();
    let along = |[x, y, z]: [f32; 3]| (x * mean_g[0] + y * mean_g[1] + z * mean_g[2]) * scale;
    [along(rotation[UP]), along(rotation[FORWARD]), along(rotation[SIDE])]
}

#[inline(always)]
fn channels([up, forward, side]: [f32; 3], before: [f32; 3], strength: f32) -> Channels {
    let drift = strength_g([up - before[UP], forward - before[FORWARD], side - before[SIDE]]);
    let mut channels = [up, forward, side, 0.0, 0.0, 0.0, 0.0, 0.0];
    // The offsets hide how quiet the sensor itself is.
    channels[LEVEL] = (strength + 0.005).sqrt().sqrt();
    channels[DRIFT] = (drift + 0.0005).sqrt().sqrt();
    channels[ACTIVE] = f32::from(strength > ACTIVE_G);
    channels[ROLLED] = f32::from(forward < 0.45 && strength <= ACTIVE_G);
    channels[LIFTED] = f32::from(up < -0.25);
    channels
}

/// Standing is surest within five seconds of a step.
fn usual_standing(seconds: &Tally, stands: &[usize], stepping: &[usize]) -> [f32; 3] {
    let (mut forward, mut side, mut total, mut next) = (0.0, 0.0, 0.0, 0);
    for &second in stands {
        next += stepping[next..].iter().take_while(|&&step| step + 5 < second).count();
        let weight = if stepping.get(next).is_some_and(|&step| step <= second + 5) { 1.0 } else { 0.02 };
        let posture = seconds.at(second);
        forward += weight * f64::from(posture[FORWARD]);
        side += weight * f64::from(posture[SIDE]);
        total += weight;
    }
    [forward / (total + 0.5), side / (total + 0.5), total.min(5.0) / 5.0].map(|value| value as f32)
}

/// Adds `second` to the last run or starts a new one, and gives that run's start.
#[inline(always)]
fn extend(runs: &mut Vec<Range<usize>>, second: usize) -> usize {
    match runs.last_mut() {
        Some(run) if run.end == second => run.end += 1,
        _ => runs.push(second..second + 1),
    }
    runs[runs.len() - 1].start
}

#[inline(always)]
fn holding(runs: &[Range<usize>], second: usize) -> Option<Range<usize>> {
    runs.get(runs.partition_point(|run| run.end <= second)).filter(|run| run.start <= second).cloned()
}

#[inline(always)]
fn around(centre: usize, reach: usize, within: &Range<usize>) -> Range<usize> {
    centre.saturating_sub(reach).max(within.start)..(centre + reach + 1).min(within.end)
}
