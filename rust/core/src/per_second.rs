//! Single passes over arrays with a row per second, where NumPy would need several.

use crate::simd::vectorised;
use crate::{Error, Result};

/// Per stretch of rows, the sum of the values that are finite and `counted`, and how many those are.
///
/// A stretch runs from one of `firsts` to the next, and the last to the end.
pub fn known_sums<T: Copy + Into<f64>>(
    values: &[T],
    counted: &[bool],
    firsts: &[isize],
) -> Result<(Vec<f64>, Vec<i64>)> {
    let rows = values.len() as isize;
    if counted.len() != values.len()
        || !firsts.is_sorted()
        || firsts.iter().any(|first| !(0..=rows).contains(first))
    {
        return Err(Error::Argument("the stretches do not fit the values".to_owned()));
    }
    let ends = firsts.iter().skip(1).chain([&rows]);
    Ok(firsts
        .iter()
        .zip(ends)
        .map(|(&first, &end)| {
            let stretch = first as usize..end as usize;
            values[stretch.clone()].iter().zip(&counted[stretch]).fold(
                (0.0, 0),
                |(sum, count), (&value, &counted)| {
                    let value: f64 = value.into();
                    if counted & value.is_finite() { (sum + value, count + 1) } else { (sum, count) }
                },
            )
        })
        .unzip())
}

/// The Euclidean length of each row.
pub fn lengths(vectors: &[[f32; 3]]) -> Vec<f32> {
    of_each(vectors, |[x, y, z]| (x * x + y * y + z * z).sqrt())
}

/// Each row's dot product with `direction`.
pub fn along(vectors: &[[f32; 3]], direction: [f32; 3]) -> Vec<f32> {
    of_each(vectors, move |[x, y, z]| x * direction[0] + y * direction[1] + z * direction[2])
}

/// The least of each row's three values, or NaN if it has one.
pub fn least(vectors: &[[f32; 3]]) -> Vec<f32> {
    of_each(vectors, |[x, y, z]| -largest_of(-x, -y, -z))
}

/// The largest of each row's three values, or NaN if it has one.
pub fn largest(vectors: &[[f32; 3]]) -> Vec<f32> {
    of_each(vectors, |[x, y, z]| largest_of(x, y, z))
}

/// How far each row is from the one before, on the axis that changed most. The first row has 0.
pub fn largest_change(vectors: &[[f32; 3]]) -> Vec<f32> {
    let mut changes = vec![0.0; vectors.len()];
    if let (Some(changes), Some(later)) = (changes.get_mut(1..), vectors.get(1..)) {
        vectorised(
            #[inline(always)]
            || {
                for ((change, from), to) in changes.iter_mut().zip(vectors).zip(later) {
                    *change =
                        largest_of((to[0] - from[0]).abs(), (to[1] - from[1]).abs(), (to[2] - from[2]).abs());
                }
            },
        );
    }
    changes
}

/// Plain comparisons, as `f32::max` would skip a NaN and takes three instructions.
#[inline(always)]
fn largest_of(x: f32, y: f32, z: f32) -> f32 {
    let larger = if x > y { x } else { y };
    let largest = if larger > z { larger } else { z };
    if x.is_nan() | y.is_nan() { f32::NAN } else { largest }
}

#[inline(always)]
fn of_each(vectors: &[[f32; 3]], measure: impl Fn([f32; 3]) -> f32) -> Vec<f32> {
    let mut measures = vec![0.0; vectors.len()];
    vectorised(
        #[inline(always)]
        || {
            let measures = &mut measures[..vectors.len()];
            for at in 0..vectors.len() {
                measures[at] = measure(vectors[at]);
            }
        },
    );
    measures
}
