use super::*;

const START_S: f64 = 1.7e9;
const YEAR_S: f64 = 365.0 * DAY_S;

#[derive(Default)]
struct Kept {
    times_s: Vec<f64>,
    after_gaps_s: Vec<f64>,
    held: usize,
    warnings: String,
}

impl Sink for Kept {
    fn samples(&mut self, chunk: Chunk<'_>) -> Result<()> {
        self.after_gaps_s.extend(chunk.after_gap.then(|| chunk.time_s(0)));
        self.times_s.extend((0..chunk.len()).map(|sample| chunk.time_s(sample)));
        Ok(())
    }

    fn held(&mut self, chunk: Chunk<'_>) -> Result<()> {
        self.held += chunk.len();
        self.samples(chunk)
    }
}

/// At 10 Hz.
fn steady(from_s: f64, samples: usize) -> Vec<f64> {
    (0..samples).map(|sample| START_S + from_s + sample as f64 / 10.0).collect()
}

fn chunk<'a>(times_s: &'a [f64], values: &'a [f32]) -> Chunk<'a> {
    let axes_g = [&values[..times_s.len()]; 3];
    Chunk { times: Times::Each(times_s), axes_g, temperature_c: None, after_gap: false, filler: false }
}

fn guarded(times_s: &[f64], chunk_samples: usize) -> Result<Kept> {
    let (mut kept, values) = (Kept::default(), vec![1.0; chunk_samples]);
    let mut guard = Guard::new(&mut kept, 10.0);
    times_s.chunks(chunk_samples).try_for_each(|times_s| guard.samples(chunk(times_s, &values)))?;
    kept.warnings = guard.finish()?.warnings.join(" | ");
    Ok(kept)
}

#[test]
fn real_gaps_are_marked_and_nothing_is_dropped() {
    let times_s =
        [steady(0.0, 50), steady(5.1, 50), steady(20.0, 36_000), steady(21.0 * DAY_S, 500)].concat();
    for chunk_samples in [1, 77, 100_000] {
        let kept = guarded(&times_s, chunk_samples).unwrap();
        assert_eq!(kept.times_s, times_s);
        assert_eq!(kept.after_gaps_s, [START_S + 20.0, START_S + 21.0 * DAY_S]);
        assert_eq!(kept.warnings, "");
    }
}

#[test]
fn wild_stamps_go_wherever_they_stand() {
    let sound = steady(0.0, 1_000);
    for away_s in [-30.0 * YEAR_S, -5.0 * 3_600.0, 5.0 * 3_600.0, 3.0 * DAY_S, 30.0 * YEAR_S, 1e300, f64::NAN]
    {
        for (at, count) in [(0, 1), (1, 1), (500, 1), (500, 3), (999, 1), (1_000, 1), (1_000, 3)] {
            let kept = guarded(&[&sound[..at], &steady(away_s, count), &sound[at..]].concat(), 64).unwrap();
            assert_eq!(kept.times_s, sound, "{count} at {at}, {away_s} s away");
            assert!(kept.after_gaps_s.is_empty() && kept.warnings.contains("wild"));
        }
    }
}

#[test]
fn a_stamp_a_little_ahead_costs_only_itself() {
    let sound = steady(0.0, 1_000);
    let kept = guarded(&[&sound[..500], &steady(80.0, 1), &sound[500..]].concat(), 64).unwrap();
    assert_eq!(kept.times_s, sound);
}

#[test]
fn minutes_logged_before_the_clock_was_set_are_dropped() {
    let sound = steady(0.0, 50_000);
    assert_eq!(guarded(&[&steady(-24.0 * YEAR_S, 6_000), &sound[..]].concat(), 500).unwrap().times_s, sound);
}

#[test]
fn after_a_reset_clock_the_loss_is_stated() {
    let kept = guarded(&[steady(0.0, 40_000), steady(-24.0 * YEAR_S, 90_000)].concat(), 500).unwrap();
    assert_eq!(kept.times_s.len(), 40_000);
    assert!(kept.warnings.contains("90000 samples (2.5 h)"), "{}", kept.warnings);
}

#[test]
fn an_overlap_counts_once_and_is_no_gap() {
    let kept = guarded(&[steady(0.0, 100), steady(8.0, 100)].concat(), 30).unwrap();
    assert_eq!(kept.times_s.len(), 180);
    assert!(kept.after_gaps_s.is_empty() && kept.warnings.contains("20 samples (2.0 s) of overlap"));
}

#[test]
fn held_samples_stay_held_while_they_wait() {
    let (mut kept, values) = (Kept::default(), [1.0; 10]);
    let mut guard = Guard::new(&mut kept, 10.0);
    guard.held(chunk(&steady(0.0, 7), &values)).unwrap();
    guard.samples(chunk(&steady(0.7, 10), &values)).unwrap();
    guard.finish().unwrap();
    assert_eq!((kept.held, kept.times_s.len()), (7, 17));
}

#[test]
fn any_jumps_leave_time_rising() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut stretch = || {
            let from_s = random.f64() * [0.0, 1.0, 100.0, DAY_S, 100.0 * DAY_S][random.usize(..5)];
            steady(from_s, random.usize(1..200))
        };
        let times_s: Vec<f64> = (0..30).flat_map(|_| stretch()).collect();
        assert!(guarded(&times_s, 90).unwrap().times_s.is_sorted_by(|a, b| a < b));
    }
}

#[test]
fn the_rate_is_seen_through_rounding_and_gaps() {
    let times_s: Vec<f64> =
        (0..9_000).map(|i| (f64::from(i + i / 3_000 * 900) / 0.03).round() / 1e3).collect();
    assert_eq!(typical_rate_hz(&times_s), Some(30.0));
    assert_eq!(typical_rate_hz(&[5.0, 5.0, 4.0]), None);
}
