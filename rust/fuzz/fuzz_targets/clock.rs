//! The clock guard, fed times that creep, jump either way, or are any bits at all.
#![no_main]

use actiweek_core::formats::clock::Guard;
use actiweek_core::source::{Chunk, Sink, Times};

libfuzzer_sys::fuzz_target!(|steps: Vec<(u8, i16, f64)>| {
    let mut contract = actiweek_fuzz::Contract::default();
    let mut guard = Guard::new(&mut contract, 100.0);
    let mut time_s = 1.7e9;
    for (kind, step, any) in steps {
        let step_s = f64::from(step) * [1e-4, 1e-2, 1.0, 1e4][usize::from(kind >> 6)];
        let each_s = [time_s, time_s + step_s, any, time_s + 0.01];
        let (times, count) = match kind % 4 {
            0 => (Times::Each(&each_s), each_s.len()),
            1 => (Times::Even { start_s: any, period_s: step_s }, 5),
            _ => (Times::Even { start_s: time_s + step_s, period_s: 0.01 }, 1 + usize::from(kind)),
        };
        let values = vec![if kind & 4 == 0 { 1.0 } else { any as f32 }; count];
        let chunk = Chunk {
            times,
            axes_g: [&values; 3],
            temperature_c: None,
            after_gap: kind & 8 != 0,
            filler: false,
        };
        if kind & 16 != 0 && guard.idle(time_s + step_s).is_err() || guard.samples(chunk).is_err() {
            return;
        }
        time_s += count as f64 * 0.01 + if kind & 32 == 0 { 0.0 } else { step_s };
    }
    let _ = guard.finish();
});
