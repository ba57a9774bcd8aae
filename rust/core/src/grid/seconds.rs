//! What is known of each second, as a column per measure.

use std::ops::Range;

use super::large_pages;

/// A column that has outgrown the first figure gets room for the second at once: six hours, and eight days.
const SHORT_S: usize = 6 * 3_600;
const USUAL_S: usize = 8 * 86_400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum State {
    Missing,
    Measured,
    /// The device slept because it lay still.
    Idle,
}

/// Every measure is NaN in a missing second.
#[derive(Default)]
pub struct Seconds {
    pub states: Vec<State>,
    pub means_g: Vec<[f32; 3]>,
    pub sds_g: Vec<[f32; 3]>,
    pub mean_norms_g: Vec<f32>,
    pub enmo_mg: Vec<f32>,
    pub mad_mg: Vec<f32>,
    pub temperatures_c: Vec<f32>,
}

impl Clone for Seconds {
    fn clone(&self) -> Self {
        let mut clone = Self::default();
        clone.insert(0, self);
        put(&mut clone.temperatures_c, 0, &self.temperatures_c, f32::NAN);
        clone
    }
}

impl Seconds {
    /// Appends missing seconds until there are at least `count`.
    pub fn grow(&mut self, count: usize) {
        self.insert(count, &Self::default());
    }

    pub fn resize(&mut self, count: usize, state: State) {
        self.states.resize(count, state);
        self.means_g.resize(count, [f32::NAN; 3]);
        self.sds_g.resize(count, [f32::NAN; 3]);
        self.mean_norms_g.resize(count, f32::NAN);
        self.enmo_mg.resize(count, f32::NAN);
        self.mad_mg.resize(count, f32::NAN);
    }

    /// Seconds before `first` that nothing has filled yet are missing.
    pub fn insert(&mut self, first: usize, part: &Seconds) {
        put(&mut self.states, first, &part.states, State::Missing);
        put(&mut self.means_g, first, &part.means_g, [f32::NAN; 3]);
        put(&mut self.sds_g, first, &part.sds_g, [f32::NAN; 3]);
        put(&mut self.mean_norms_g, first, &part.mean_norms_g, f32::NAN);
        put(&mut self.enmo_mg, first, &part.enmo_mg, f32::NAN);
        put(&mut self.mad_mg, first, &part.mad_mg, f32::NAN);
    }

    pub fn discard(&mut self, place: Range<usize>) {
        let mut missing = Self::default();
        missing.grow(place.len());
        self.insert(place.start, &missing);
        if let Some(temperatures_c) = self.temperatures_c.get_mut(place) {
            temperatures_c.fill(f32::NAN);
        }
    }

    /// Continues the second before `idle` through it, without movement; with no such second it stays missing.
    pub fn hold_posture(&mut self, idle: Range<usize>) {
        let Some(before) = idle.start.checked_sub(1).filter(|&s| self.states[s] != State::Missing) else {
            return;
        };
        let posture_g = self.means_g[before];
        self.states[idle.clone()].fill(State::Idle);
        self.means_g[idle.clone()].fill(posture_g);
        self.sds_g[idle.clone()].fill([0.0; 3]);
        self.mean_norms_g[idle.clone()].fill(norm(posture_g));
        self.enmo_mg[idle.clone()].fill(0.0);
        self.mad_mg[idle].fill(0.0);
    }

    /// Each reading, given with its second, holds until the next.
    pub fn set_temperatures(&mut self, readings_c: &[(usize, f32)]) {
        if readings_c.is_empty() {
            return;
        }
        self.temperatures_c = large_pages::with_capacity(self.states.len());
        let mut latest_c = f32::NAN;
        for &(second, reading_c) in readings_c {
            self.temperatures_c.resize(second, latest_c);
            latest_c = reading_c;
        }
        self.temperatures_c.resize(self.states.len(), latest_c);
        for second in 0..self.states.len() {
            if self.states[second] != State::Measured {
                self.temperatures_c[second] = f32::NAN;
            }
        }
    }
}

fn put<T: Copy>(column: &mut Vec<T>, first: usize, part: &[T], missing: T) {
    let end = first + part.len();
    if end > column.capacity() {
        let grown = if end > SHORT_S { USUAL_S.max(2 * end) } else { 2 * end };
        let mut larger = large_pages::with_capacity(if column.is_empty() { end } else { grown });
        larger.extend_from_slice(column);
        *column = larger;
    }
    if column.len() < first {
        column.resize(first, missing);
    }
    let (over, beyond) = part.split_at(part.len().min(column.len() - first));
    column[first..first + over.len()].copy_from_slice(over);
    column.extend_from_slice(beyond);
}

#[inline(always)]
pub fn norm([x, y, z]: [f32; 3]) -> f32 {
    (x * x + y * y + z * z).sqrt()
}
