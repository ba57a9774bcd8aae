//! What the fuzz targets share. A target fails on a panic, a hang, a large allocation, or any chunk that
//! breaks the promises of `Source::stream`.

use std::fs;
use std::path::{Path, PathBuf};

use actiweek_core::source::{Chunk, Sink, Source};
use actiweek_core::{Error, Result, formats};
use tempfile::TempDir;

/// Past this a tiny input is only slow: runs and fill can expand it a great deal.
const ENOUGH_SAMPLES: usize = 100_000;

#[derive(Default)]
pub struct Contract {
    last_s: Option<f64>,
    samples: usize,
}

impl Sink for Contract {
    fn samples(&mut self, chunk: Chunk<'_>) -> Result<()> {
        assert!(!chunk.is_empty());
        assert!(chunk.axes_g.iter().all(|axis| axis.len() == chunk.len()));
        assert!(chunk.axes_g.iter().copied().flatten().all(|g| g.is_finite()));
        for time_s in (0..chunk.len()).map(|sample| chunk.time_s(sample)) {
            assert!(formats::calendar::is_on_calendar(time_s));
            assert!(self.last_s < Some(time_s), "{time_s} after {:?}", self.last_s);
            self.last_s = Some(time_s);
        }
        self.samples += chunk.len();
        if self.samples > ENOUGH_SAMPLES { Err(Error::Argument("enough".to_owned())) } else { Ok(()) }
    }

    fn idle(&mut self, until_s: f64) -> Result<()> {
        assert!(self.last_s.is_some_and(|last_s| last_s < until_s));
        Ok(())
    }
}

pub struct Folder(TempDir);

impl Default for Folder {
    fn default() -> Self {
        Self(TempDir::new().unwrap())
    }
}

impl Folder {
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.path().join(name);
        fs::write(&path, bytes).unwrap();
        path
    }
}

/// An error is a fine answer to a fuzzed file.
pub fn check(source: &dyn Source) {
    let _ = source.stream(&mut Contract::default());
}

pub fn check_path(path: &Path) {
    if let Ok(Some(source)) = formats::open(path) {
        check(&*source);
    }
}

pub fn check_file(name: &str, bytes: &[u8]) {
    check_path(&Folder::default().write(name, bytes));
}
