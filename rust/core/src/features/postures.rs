//! Each second's posture and movement in the body's axes, from the grid's summaries.

use std::ops::Range;

use super::tally::{CHANNELS, Tally};
use super::window::Rotation;
use crate::vector::{LANES, Vector};

/// The channels of a tally.
pub const UP: usize = 0;
pub const FORWARD: usize = 1;
pub const SIDE: usize = 2;
/// The fourth root of the movement's strength.
pub const LEVEL: usize = 3;
const ACTIVE: usize = 4;
/// The fourth root of the change in posture since the second before.
pub const DRIFT: usize = 5;
pub const ROLLED: usize = 6;
pub const LIFTED: usize = 7;

pub const ACTIVE_G: f32 = 0.06;
/// Seconds that are worked out together.
const BLOCK_S: usize = 256;
/// A whole vector is loaded from the start of each of eight rows of three.
const LOADED_ROWS: usize = LANES + 2;

/// The seconds of one wear period.
pub struct Period<'a> {
    pub means_g: &'a [[f32; 3]],
    pub sds_g: &'a [[f32; 3]],
    pub usable: &'a [bool],
    pub rotation: Rotation,
}

/// The SD of the acceleration as a vector.
#[inline(always)]
pub fn strength_g([x, y, z]: [f32; 3]) -> f32 {
    (x * x + y * y + z * z).sqrt()
}

/// The offset hides how quiet the sensor itself is.
#[inline(always)]
pub fn level<V: Vector>(strength_g: V) -> V {
    (strength_g + V::splat(0.005)).sqrt().sqrt()
}

/// Of eight seconds.
pub struct Postures<V> {
    /// Up, forward and side of gravity's direction.
    pub direction: [V; 3],
    pub strength_g: V,
}

impl Period<'_> {
    /// Of the seconds from `first` on. Lanes past the end of the grid mean nothing.
    #[inline(always)]
    pub fn postures<V: Vector>(&self, first: usize) -> Postures<V> {
        self.turned(axes_of(&self.means_g[first..]), axes_of(&self.sds_g[first..]))
    }

    /// Of up to eight seconds, wherever they lie.
    #[inline(always)]
    pub fn postures_at<V: Vector>(&self, seconds: &[usize]) -> Postures<V> {
        let (mut means_g, mut sds_g) = ([[0.0; 3]; LOADED_ROWS], [[0.0; 3]; LOADED_ROWS]);
        for (lane, &second) in seconds.iter().enumerate() {
            (means_g[lane], sds_g[lane]) = (self.means_g[second], self.sds_g[second]);
        }
        self.turned(axes_of(&means_g), axes_of(&sds_g))
    }

    #[inline(always)]
    fn turned<V: Vector>(&self, [x, y, z]: [V; 3], sds_g: [V; 3]) -> Postures<V> {
        let (scale, mut direction) = (length([x, y, z]).max(V::splat(1e-9)).recip(), [V::ZERO; 3]);
        for (axis, &[a, b, c]) in self.rotation.iter().enumerate() {
            direction[axis] = (x.scaled(a) + y.scaled(b) + z.scaled(c)) * scale;
        }
        Postures { direction, strength_g: length(sds_g) }
    }

    /// A bit for each of the eight seconds from `first` on that is usable.
    #[inline(always)]
    pub fn usable_bits(&self, first: usize) -> u8 {
        match self.usable[first..].first_chunk::<LANES>() {
            Some(&[true, true, true, true, true, true, true, true]) => u8::MAX,
            _ => self.usable[first..].iter().take(LANES).rev().fold(0, |bits, &is| bits << 1 | u8::from(is)),
        }
    }

    /// What an unusable second adds is meaningless, and cancels in any run that leaves it out.
    #[inline(always)]
    pub fn tally<V: Vector>(&self, seconds: Range<usize>) -> Tally {
        let mut tally = Tally::new(seconds.clone());
        // Each axis of the direction, and the strength: for a block, after the second before it.
        let mut kept = [[0.0; 1 + BLOCK_S]; 4];
        for first in seconds.clone().step_by(BLOCK_S) {
            let (count, before) = (BLOCK_S.min(seconds.end - first), first.saturating_sub(1));
            keep(&self.postures::<V>(before), &mut kept, 0);
            for at in (0..count).step_by(LANES) {
                keep(&self.postures::<V>(first + at), &mut kept, 1 + at);
            }
            for at in (0..count).step_by(LANES) {
                let follows =
                    self.usable_bits(first + at) << 1 | u8::from(self.usable[(first + at).saturating_sub(1)]);
                tally.extend(channels::<V>(&kept, at, follows));
            }
        }
        tally
    }
}

#[inline(always)]
fn keep<V: Vector>(postures: &Postures<V>, kept: &mut [[f32; 1 + BLOCK_S]; 4], at: usize) {
    for axis in [UP, FORWARD, SIDE] {
        postures.direction[axis].store(&mut kept[axis][at..]);
    }
    postures.strength_g.store(&mut kept[LEVEL][at..]);
}

/// Of the eight seconds after `at`. `follows` has a bit for each that comes after a usable one.
#[inline(always)]
fn channels<V: Vector>(kept: &[[f32; 1 + BLOCK_S]; 4], at: usize, follows: u8) -> [V; CHANNELS] {
    let (mut channels, mut change, one) = ([V::ZERO; CHANNELS], [V::ZERO; 3], V::splat(1.0));
    for axis in [UP, FORWARD, SIDE] {
        channels[axis] = V::load(&kept[axis][at + 1..]);
        change[axis] = channels[axis] - V::load(&kept[axis][at..]);
    }
    let (strength_g, mut drift) = (V::load(&kept[LEVEL][at + 1..]), length(change));
    if follows != u8::MAX {
        drift = V::load(&std::array::from_fn::<_, LANES, _>(|lane| f32::from(follows >> lane & 1)))
            .above(V::ZERO)
            .select(drift, V::ZERO);
    }
    channels[LEVEL] = level(strength_g);
    channels[DRIFT] = (drift + V::splat(0.0005)).sqrt().sqrt();
    channels[ACTIVE] = strength_g.above(V::splat(ACTIVE_G)).select(one, V::ZERO);
    channels[ROLLED] = V::splat(0.45).above(channels[FORWARD]).select(one - channels[ACTIVE], V::ZERO);
    channels[LIFTED] = V::splat(-0.25).above(channels[UP]).select(one, V::ZERO);
    channels
}

#[inline(always)]
fn length<V: Vector>([x, y, z]: [V; 3]) -> V {
    (x * x + y * y + z * z).sqrt()
}

/// x, y and z of the first eight rows.
#[inline(always)]
fn axes_of<V: Vector>(rows: &[[f32; 3]]) -> [V; 3] {
    let mut padded;
    let rows = match rows.first_chunk::<LOADED_ROWS>() {
        Some(rows) => rows,
        None => {
            padded = [[0.0; 3]; LOADED_ROWS];
            padded[..rows.len()].copy_from_slice(rows);
            &padded
        }
    };
    let values: &[f32; 3 * LOADED_ROWS] = bytemuck::cast_ref(rows);
    let mut loaded = [V::ZERO; LANES];
    for (lane, row) in loaded.iter_mut().enumerate() {
        *row = V::load(&values[3 * lane..]);
    }
    let columns = V::transposed(loaded);
    [columns[0], columns[1], columns[2]]
}
