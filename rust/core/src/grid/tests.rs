use std::f64::consts::TAU;

use super::*;
use crate::source::{Chunk, Clock, Device, Header, Sink, Times};

const START_S: f64 = 1_714_953_600.0;

enum Part {
    Samples(Range<f64>),
    Filler(Range<f64>),
    IdleUntil(f64),
}

/// A 1.7 Hz wave from a device whose true rate is `true_hz`.
struct Wave {
    header: Header,
    true_hz: f64,
    chunk_samples: usize,
    parts: Vec<Part>,
}

fn wave_g(time_s: f64) -> [f32; 3] {
    let (sin, cos) = (TAU * 1.7 * time_s).sin_cos();
    [1.0 + 0.5 * sin as f32, 0.25 * cos as f32, -0.125]
}

fn wave(rate_hz: f64, true_hz: f64, parts: Vec<Part>) -> Wave {
    let header =
        Header { device: Device::Unknown, format: "test", serial: None, rate_hz, clock: Clock::Local };
    Wave { header, true_hz, chunk_samples: 120, parts }
}

impl Source for Wave {
    fn header(&self) -> &Header {
        &self.header
    }

    fn stream(&self, sink: &mut dyn Sink) -> Result<Findings> {
        for part in &self.parts {
            let span_s = match part {
                Part::Samples(span_s) | Part::Filler(span_s) => span_s,
                Part::IdleUntil(until_s) => {
                    sink.idle(START_S + until_s)?;
                    continue;
                }
            };
            let count = ((span_s.end - span_s.start) * self.true_hz).round() as usize;
            let times_s: Vec<_> = (0..count).map(|i| span_s.start + i as f64 / self.true_hz).collect();
            for (index, times_s) in times_s.chunks(self.chunk_samples).enumerate() {
                let axes: [Vec<_>; 3] =
                    [0, 1, 2].map(|axis| times_s.iter().map(|&t| wave_g(t)[axis]).collect());
                let clock_s: Vec<_> = times_s.iter().map(|time_s| START_S + time_s).collect();
                sink.samples(Chunk {
                    times: Times::Each(&clock_s),
                    axes_g: axes.each_ref().map(Vec::as_slice),
                    temperature_c: Some(30.0),
                    after_gap: index == 0,
                    filler: matches!(part, Part::Filler(_)),
                })?;
            }
        }
        Ok(Findings::default())
    }
}

fn all_samples(grid: &Grid) -> [Vec<f32>; 3] {
    let mut out = Default::default();
    grid.read(0..grid.seconds(), &mut out).unwrap();
    out
}

#[test]
fn a_wave_keeps_its_times_and_amplitude_at_any_rate() {
    let rates_hz = [(10.0, 10.01), (12.5, 12.4), (20.0, 20.03), (30.0, 30.0), (85.7, 85.714), (100.0, 98.5)];
    for (rate_hz, true_hz) in rates_hz {
        let (grid, _) = Grid::build(&wave(rate_hz, true_hz, vec![Part::Samples(0.3..2000.0)]), 20).unwrap();
        assert_eq!((grid.start_s(), grid.seconds()), (START_S as i64, 2000));
        for (axis, samples) in all_samples(&grid).iter().enumerate() {
            for (sample, value) in samples.iter().enumerate().take(1997 * 20).skip(60) {
                let error = value - wave_g(sample as f64 / 20.0)[axis];
                assert!(error.abs() < 0.006, "{rate_hz} Hz, sample {sample}: {error}");
            }
        }
    }
}

#[test]
fn chunking_and_spilling_change_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut source = wave(100.0, 98.5, vec![Part::Samples(0.0..700.0)]);
    let expected = all_samples(&Grid::build(&source, 20).unwrap().0);
    for _ in 0..5 {
        source.chunk_samples = random.usize(1..50_000);
        let store = Store::with_memory(random.usize(0..60_000));
        assert!(all_samples(&Grid::build_with(&source, 20, store).unwrap().0) == expected);
    }
}

#[test]
fn gaps_stay_gaps_and_idle_sleep_holds_the_posture() {
    use Part::*;
    let parts =
        vec![Filler(0.0..2.0), Samples(2.0..5.2), Samples(7.6..10.0), IdleUntil(13.0), Samples(13.0..14.0)];
    let (grid, _) = Grid::build(&wave(50.0, 50.0, parts), 20).unwrap();
    let states: String = grid.states().iter().map(|&state| ['.', 'm', 'i'][state as usize]).collect();
    assert_eq!(states, "..mmm...mmiiim");
    let x = &all_samples(&grid)[0];
    assert!(x[100..160].iter().all(|value| value.is_nan()) && grid.enmo_mg()[6].is_nan());
    assert!(x[200..260].iter().all(|&value| value == grid.means_g()[9][0]));
    assert!(grid.temperatures_c()[3] == 30.0 && grid.temperatures_c()[6].is_nan());
}

#[test]
fn any_scatter_of_stretches_gives_values_exactly_in_measured_seconds() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let true_hz = 1.0 + 120.0 * random.f64();
        let mut time_s = random.f64();
        let stretch = |_| {
            let start_s = time_s;
            let end_s = start_s + 1.0 / true_hz + 5.0 * random.f64().powi(3);
            time_s = end_s + 1.0 / true_hz + 3.0 * random.f64();
            Part::Samples(start_s..end_s)
        };
        let parts = (0..6).map(stretch).collect();
        let (grid, _) = Grid::build(&wave(10.0 + 100.0 * random.f64(), true_hz, parts), 20).unwrap();
        for (second, samples) in all_samples(&grid)[0].chunks(20).enumerate() {
            let measured = grid.states()[second] == State::Measured;
            assert!(samples.iter().all(|value| (0.0..2.0).contains(value) == measured));
            assert_eq!(grid.mad_mg()[second].is_finite(), measured);
        }
    }
}
