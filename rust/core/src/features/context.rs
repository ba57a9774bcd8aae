//! What surrounds a second: the minutes before and after it, its bout, and the wearer's own habits.
//!
//! All of it comes from the grid's summaries, so a still second costs no samples. Every measure is bounded
//! in time, so it means the same in a recording of five minutes and in one of a week.

use std::ops::Range;

use super::habits::Habits;
use super::postures::{DRIFT, FORWARD, LEVEL, LIFTED, Period, ROLLED, SIDE, UP};
use super::row::Row;
use super::tally::{Channels, Tally};
use crate::vector::Vector;

pub const CONTEXT_FEATURES: usize = 4 + 3 * NEIGHBOURS_S.len() + 12 * REACHES_S.len() + 10 + 7 + 6;

const NEIGHBOURS_S: [isize; 4] = [-2, -1, 1, 2];
const REACHES_S: [usize; 3] = [6, 24, 96];
const BOUT_REACH_S: usize = 300;
const ROLL_REACH_S: usize = 1800;
const NEAR_GAIT_S: usize = 20;
const USUAL_GAIT_S: usize = 300;
const LONGEST_WAIT_S: usize = 120;
/// Counted as one more second of gait, so that there is a reference even without any.
const TYPICAL_GAIT: Channels = [1.0, 0.0, 0.0, 0.75, 1.0, 0.0, 0.0, 0.0];

/// Ready to be asked about some seconds of a wear period, which count from the period's start.
pub struct Context<'a> {
    habits: &'a Habits,
    seconds: Tally,
    /// Where the last second lay among the stretches, the bouts and the steps.
    stretch: usize,
    bout: usize,
    step: usize,
}

impl<'a> Context<'a> {
    pub fn new<V: Vector>(period: &Period, habits: &'a Habits, seconds: Range<usize>) -> Self {
        let reached =
            seconds.start.saturating_sub(ROLL_REACH_S)..period.usable.len().min(seconds.end + ROLL_REACH_S);
        let seconds = V::compiled(
            #[inline(always)]
            || period.tally::<V>(reached),
        );
        Self { habits, seconds, stretch: 0, bout: 0, step: 0 }
    }

    /// `second` must be usable, and among those that this was made for.
    #[inline(always)]
    pub fn describe<V: Vector>(&mut self, second: usize, row: &mut Row<f32>) {
        let stretch =
            holding(&self.habits.stretches, &mut self.stretch, second).expect("the second is usable");
        let now = self.seconds.at::<V>(second);
        row.extend(&now[..=LEVEL]);
        for offset in NEIGHBOURS_S {
            let near = self
                .seconds
                .at::<V>(second.saturating_add_signed(offset).clamp(stretch.start, stretch.end - 1));
            row.extend(&[near[UP], near[FORWARD], near[LEVEL]]);
        }
        for reach in REACHES_S {
            let around = around(second, reach, &stretch);
            row.extend(&self.seconds.mean::<V>(around.start..second + 1)[..=DRIFT]);
            row.extend(&self.seconds.mean::<V>(second..around.end)[..=DRIFT]);
        }
        self.put_gait::<V>(second, &stretch, row);
        self.put_bout::<V>(second, row);
        row.extend(&self.habits.standing);
        row.extend(&[
            self.habits.seat_up,
            now[SIDE].abs(),
            (now[FORWARD].powi(2) + now[SIDE].powi(2)).sqrt().sqrt(),
        ]);
    }

    /// The wearer's own gait: the last, the next, and the usual.
    #[inline(always)]
    fn put_gait<V: Vector>(&mut self, second: usize, stretch: &Range<usize>, row: &mut Row<f32>) {
        let next = seek(&self.habits.stepping, &mut self.step, |&step| step < second);
        let all = 0..self.habits.stepping.len();
        let near = next.saturating_sub(NEAR_GAIT_S)..(next + NEAR_GAIT_S).min(all.end);
        for (steps, nearest) in [(near.start..next, next.wrapping_sub(1)), (next..near.end, next)] {
            let nearest = self.habits.stepping.get(nearest).filter(|step| stretch.contains(step));
            let wait_s = nearest.map_or(LONGEST_WAIT_S, |step| step.abs_diff(second).min(LONGEST_WAIT_S));
            row.extend(&self.habits.gait.mean_with::<V>(steps, TYPICAL_GAIT)[FORWARD..=LEVEL]);
            row.put((wait_s as f32 / LONGEST_WAIT_S as f32).sqrt().sqrt());
        }
        let usual = self.habits.gait.mean_with::<V>(around(next, USUAL_GAIT_S, &all), TYPICAL_GAIT);
        row.extend(&[usual[FORWARD], usual[LEVEL]]);
    }

    /// Only the bout as a whole tells lying on the back from sitting: rolling over, or lifting the legs.
    #[inline(always)]
    fn put_bout<V: Vector>(&mut self, second: usize, row: &mut Row<f32>) {
        let Some(bout) = holding(&self.habits.bouts, &mut self.bout, second) else {
            return row.extend(&[0.0; 7]);
        };
        let (near, far) = (around(second, BOUT_REACH_S, &bout), around(second, ROLL_REACH_S, &bout));
        let (near_s, far_s) = (near.len() as f32, far.len() as f32);
        let (near, far) = (self.seconds.mean::<V>(near), self.seconds.mean::<V>(far));
        row.extend(&[near[UP], near[LEVEL], near[DRIFT], (near[LIFTED] * near_s / 2.0).min(1.0)]);
        row.extend(&[
            (far[ROLLED] * far_s / 30.0).min(1.0),
            far[ROLLED],
            (far_s / ROLL_REACH_S as f32).min(1.0),
        ]);
    }
}

/// `partition_point`, which is quick when that lies just after where it was the last time.
#[inline(always)]
fn seek<T>(items: &[T], last: &mut usize, is_before: impl Fn(&T) -> bool) -> usize {
    const NEAR: usize = 8;
    let near = &items[*last..items.len().min(*last + NEAR)];
    let passed = near.iter().filter(|item| is_before(item)).count();
    let is_near = passed < NEAR && items[..*last].last().is_none_or(&is_before);
    *last = if is_near { *last + passed } else { items.partition_point(is_before) };
    *last
}

#[inline(always)]
fn holding(runs: &[Range<usize>], last: &mut usize, second: usize) -> Option<Range<usize>> {
    runs.get(seek(runs, last, |run| run.end <= second)).filter(|run| run.start <= second).cloned()
}

#[inline(always)]
fn around(centre: usize, reach: usize, within: &Range<usize>) -> Range<usize> {
    centre.saturating_sub(reach).max(within.start)..(centre + reach + 1).min(within.end)
}
