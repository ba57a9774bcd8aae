//! What takes a whole wear period to know: its bouts, and how the wearer steps, stands and sits.

use std::ops::Range;

use super::postures::{ACTIVE_G, FORWARD, LEVEL, Period, Postures, SIDE, UP, level};
use super::tally::{CHANNELS, Tally};
use crate::vector::{LANES, Vector};

const STEPPING_G: f32 = 0.1;
/// Cosines of the tilt from up.
const UPRIGHT: f32 = 0.8;
const RAISED: f32 = 0.75;
const EARLY_IN_BOUT_S: usize = 120;

pub struct Habits {
    pub stretches: Vec<Range<usize>>,
    /// Runs of seconds that are far from upright.
    pub bouts: Vec<Range<usize>>,
    pub stepping: Vec<usize>,
    /// The posture and level of each of those seconds.
    pub gait: Tally,
    /// Forward and side in standing, and how well they are known.
    pub standing: [f32; 3],
    /// Up in the first two minutes of sitting.
    pub seat_up: f32,
}

impl Habits {
    #[inline(always)]
    pub fn new<V: Vector>(period: &Period) -> Self {
        let (mut stretches, mut bouts, mut brisk) = (Runs::default(), Runs::default(), Runs::default());
        let mut stands = Vec::new();
        for first in (0..period.usable.len()).step_by(LANES) {
            let (Postures { direction, strength_g }, usable) =
                (period.postures::<V>(first), period.usable_bits(first));
            let upright = usable & direction[UP].above(V::splat(UPRIGHT)).bits();
            stretches.add(first, usable);
            bouts.add(first, usable & V::splat(RAISED).above(direction[UP]).bits());
            brisk.add(first, upright & strength_g.above(V::splat(STEPPING_G)).bits());
            for lane in set_lanes(upright & !strength_g.above(V::splat(ACTIVE_G)).bits()) {
                stands
                    .push((first + lane, [direction[FORWARD].lanes()[lane], direction[SIDE].lanes()[lane]]));
            }
        }
        let [stretches, bouts, brisk] =
            [stretches, bouts, brisk].map(|runs| runs.finish(period.usable.len()));
        let stepping: Vec<_> = brisk.iter().flat_map(|run| run.start + 1..run.end - 1).collect();
        let (gait, standing) = (tally_of::<V>(period, &stepping), usual_standing(&stands, &stepping));
        let seat_up = usual_seat::<V>(period, &bouts);
        Self { stretches, bouts, stepping, gait, standing, seat_up }
    }
}

#[inline(always)]
fn tally_of<V: Vector>(period: &Period, seconds: &[usize]) -> Tally {
    let mut tally = Tally::new(0..seconds.len());
    for seconds in seconds.chunks(LANES) {
        let Postures { direction, strength_g } = period.postures_at::<V>(seconds);
        let mut channels = [V::ZERO; CHANNELS];
        channels[UP..=SIDE].copy_from_slice(&direction);
        channels[LEVEL] = level(strength_g);
        tally.extend(channels);
    }
    tally
}

/// Standing is surest within five seconds of a step.
fn usual_standing(stands: &[(usize, [f32; 2])], stepping: &[usize]) -> [f32; 3] {
    let (mut forward, mut side, mut total, mut next) = (0.0, 0.0, 0.0, 0);
    for &(second, posture) in stands {
        next += stepping[next..].iter().take_while(|&&step| step + 5 < second).count();
        let weight = if stepping.get(next).is_some_and(|&step| step <= second + 5) { 1.0 } else { 0.02 };
        forward += weight * f64::from(posture[0]);
        side += weight * f64::from(posture[1]);
        total += weight;
    }
    [forward / (total + 0.5), side / (total + 0.5), total.min(5.0) / 5.0].map(|value| value as f32)
}

#[inline(always)]
fn usual_seat<V: Vector>(period: &Period, bouts: &[Range<usize>]) -> f32 {
    // Ten seconds of a typical seat keep this steady when there is hardly any sitting.
    let (mut sum, mut count) = (2.0, 10);
    for bout in bouts {
        let end = bout.end.min(bout.start + EARLY_IN_BOUT_S);
        for first in (bout.start..end).step_by(LANES) {
            let Postures { direction, strength_g } = period.postures::<V>(first);
            let early = u8::MAX >> LANES.saturating_sub(end - first);
            let is_seat =
                direction[FORWARD].above(V::splat(0.7)).bits() & !strength_g.above(V::splat(ACTIVE_G)).bits();
            for lane in set_lanes(early & is_seat) {
                (sum, count) = (sum + f64::from(direction[UP].lanes()[lane]), count + 1);
            }
        }
    }
    (sum / f64::from(count)) as f32
}

/// Finds the runs of a flag that comes eight seconds at a time, as bits.
#[derive(Default)]
struct Runs {
    /// Where it is set, cleared, set again, and so on.
    edges: Vec<usize>,
}

impl Runs {
    #[inline(always)]
    fn add(&mut self, first: usize, bits: u8) {
        for lane in set_lanes(bits ^ (bits << 1 | (self.edges.len() % 2) as u8)) {
            self.edges.push(first + lane);
        }
    }

    fn finish(mut self, end: usize) -> Vec<Range<usize>> {
        self.edges.push(end);
        self.edges.as_chunks().0.iter().map(|&[first, end]| first..end).collect()
    }
}

#[inline(always)]
fn set_lanes(mut bits: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let lane = (bits != 0).then_some(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lane
        },
    )
}
