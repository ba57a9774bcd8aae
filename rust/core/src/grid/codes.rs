//! Acceleration as 16-bit whole numbers, which is how the grid filters and keeps it.

/// Half a milli-g, up to 16 g: finer and wider than the sensors.
pub const STEPS_PER_G: f32 = 2048.0;
pub const MOST_G: f32 = 32767.0 / STEPS_PER_G;

/// The nearest code, or the last one in that direction.
#[inline(always)]
pub fn code_of(value_g: f32) -> i16 {
    let value_g = if value_g < MOST_G { value_g } else { MOST_G };
    code_within_range(if value_g > -MOST_G { value_g } else { -MOST_G })
}

/// The nearest code to a value that is no further from 0 than [`MOST_G`].
#[inline(always)]
pub fn code_within_range(value_g: f32) -> i16 {
    // Added to this, a value leaves its code in the low bits; unlike `as i16`, that vectorises.
    const ROUNDER: f32 = 12_582_912.0 / STEPS_PER_G;
    (value_g + ROUNDER).to_bits() as i16
}

#[inline(always)]
pub fn encode(values_g: &[f32], codes: &mut [i16]) {
    let codes = &mut codes[..values_g.len()];
    for sample in 0..values_g.len() {
        codes[sample] = code_of(values_g[sample]);
    }
}

/// Fills `values_g` with `code * step_g + offset_g`.
#[inline(always)]
pub fn decode(codes: &[i16], step_g: f32, offset_g: f32, values_g: &mut [f32]) {
    let codes = &codes[..values_g.len()];
    for sample in 0..values_g.len() {
        values_g[sample] = f32::from(codes[sample]) * step_g + offset_g;
    }
}
