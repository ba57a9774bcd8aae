//! Telling idle sleep, when a still device stores nothing, from seconds that are simply missing.

use super::log::{Content, Record};

/// Without an event to vouch for it, a longer silence is not taken for sleep.
const MAX_UNANNOUNCED_S: f64 = 12.0 * 3600.0;

/// Follows the records since the last samples.
pub struct SleepWatch {
    /// Whether idle sleep is switched on, if the log says so.
    may_sleep: Option<bool>,
    samples_end_s: Option<f64>,
    latest_record_s: f64,
    has_event: bool,
    /// From here on nothing is known: the device was plugged in, or the log is damaged.
    interrupted_s: Option<f64>,
}

impl SleepWatch {
    pub fn new() -> Self {
        Self {
            may_sleep: None,
            samples_end_s: None,
            latest_record_s: 0.0,
            has_event: false,
            interrupted_s: None,
        }
    }

    /// If `record` has the first samples after a sleep, when that sleep ended.
    #[inline]
    pub fn follow(&mut self, record: &Record<'_>) -> Option<f64> {
        if record.follows_damage {
            self.interrupted_s.get_or_insert(self.latest_record_s);
        }
        self.latest_record_s = record.time_s;
        match &record.content {
            Content::Samples(..) => {
                let woke_s = self.idle_until(record.time_s, self.may_sleep != Some(false));
                (self.samples_end_s, self.has_event, self.interrupted_s) =
                    (Some(record.time_s + 1.0), false, None);
                return woke_s;
            }
            Content::UsbConnected => _ = self.interrupted_s.get_or_insert(record.time_s),
            Content::SleepEvent => self.has_event = true,
            Content::Parameters(parameters) => self.may_sleep = parameters.may_sleep().or(self.may_sleep),
            Content::Other => {}
        }
        None
    }

    /// If the log ends in a sleep, when that ended; `stated_end_s` is the recording's end, if it is known.
    pub fn last_sleep(&self, stated_end_s: Option<f64>) -> Option<f64> {
        let stated_end_s = stated_end_s.filter(|end_s| end_s - self.latest_record_s <= MAX_UNANNOUNCED_S);
        self.idle_until(stated_end_s.unwrap_or(self.latest_record_s), self.may_sleep == Some(true))
    }

    fn idle_until(&self, next_s: f64, is_sleep_likely: bool) -> Option<f64> {
        let until_s = self.interrupted_s.map_or(next_s, |interrupted_s| interrupted_s.min(next_s));
        let length_s = until_s - self.samples_end_s?;
        (length_s > 0.0 && (self.has_event || is_sleep_likely && length_s <= MAX_UNANNOUNCED_S))
            .then_some(until_s)
    }
}
