//! The grid's samples, as 16-bit blocks; past a fortnight's worth they go to a temporary file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

use super::Calibration;
use crate::simd::vectorised;
use crate::{Error, Result};

/// Half a milli-g, up to 16 g: finer and wider than the sensors.
const STEPS_PER_G: f32 = 2048.0;
const MEMORY_BYTES: usize = 150 << 20;

pub struct Store {
    blocks: Vec<Block>,
    free_bytes: usize,
    spill: Option<Mutex<File>>,
}

struct Block {
    samples: Range<usize>,
    /// All of x, then y, then z.
    codes: Codes,
}

enum Codes {
    InMemory(Vec<i16>),
    Spilled { offset: u64 },
}

impl Default for Store {
    fn default() -> Self {
        Self::with_memory(MEMORY_BYTES)
    }
}

#[inline(always)]
pub fn encode(values_g: &[f32], codes: &mut Vec<i16>) {
    // Adding 1.5 * 2^23 leaves the rounded integer in the low bits; unlike `as i16`, this vectorises.
    const ROUNDER: f32 = 12_582_912.0;
    let start = codes.len();
    codes.resize(start + values_g.len(), 0);
    for (code, value_g) in codes[start..].iter_mut().zip(values_g) {
        *code = ((value_g * STEPS_PER_G).clamp(-32767.0, 32767.0) + ROUNDER).to_bits() as i16;
    }
}

impl Store {
    pub fn with_memory(bytes: usize) -> Self {
        Self { blocks: Vec::new(), free_bytes: bytes, spill: None }
    }

    /// Blocks may come in any order.
    pub fn insert(&mut self, first_sample: usize, codes: Vec<i16>) -> Result<()> {
        let samples = first_sample..first_sample + codes.len() / 3;
        let codes = match self.free_bytes.checked_sub(size_of_val(codes.as_slice())) {
            Some(left) => {
                self.free_bytes = left;
                Codes::InMemory(codes)
            }
            None => Codes::Spilled { offset: self.spill(&codes).map_err(no_room)? },
        };
        let place = self.blocks.partition_point(|block| block.samples.start < first_sample);
        self.blocks.insert(place, Block { samples, codes });
        Ok(())
    }

    fn spill(&mut self, codes: &[i16]) -> std::io::Result<u64> {
        let file = match &mut self.spill {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile()?)),
        };
        let file = file.get_mut().expect("no thread panicked");
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(bytemuck::cast_slice(codes))?;
        Ok(offset)
    }

    /// Writes what is stored of `samples` to its place in `out`, and leaves the rest alone.
    pub fn read(
        &self,
        samples: Range<usize>,
        calibration: Calibration,
        out: &mut [Vec<f32>; 3],
    ) -> Result<()> {
        let first_block = self.blocks.partition_point(|block| block.samples.end <= samples.start);
        let mut loaded = Vec::new();
        for block in self.blocks[first_block..].iter().take_while(|block| block.samples.start < samples.end) {
            let (from, to) = (block.samples.start.max(samples.start), block.samples.end.min(samples.end));
            let codes = self.codes(block, &mut loaded)?;
            for (axis, (codes, out)) in codes.chunks_exact(block.samples.len()).zip(&mut *out).enumerate() {
                let (step_g, offset_g) = (calibration.scale[axis] / STEPS_PER_G, calibration.offset_g[axis]);
                let codes = &codes[from - block.samples.start..];
                let out = &mut out[from - samples.start..to - samples.start];
                vectorised(
                    #[inline(always)]
                    || {
                        for (value_g, &code) in out.iter_mut().zip(codes) {
                            *value_g = f32::from(code) * step_g + offset_g;
                        }
                    },
                );
            }
        }
        Ok(())
    }

    fn codes<'a>(&self, block: &'a Block, loaded: &'a mut Vec<i16>) -> Result<&'a [i16]> {
        match block.codes {
            Codes::InMemory(ref codes) => Ok(codes),
            Codes::Spilled { offset } => {
                loaded.resize(3 * block.samples.len(), 0);
                let spill = self.spill.as_ref().expect("a block was spilled");
                let mut file = spill.lock().expect("no thread panicked");
                file.seek(SeekFrom::Start(offset))?;
                file.read_exact(bytemuck::cast_slice_mut(loaded))?;
                Ok(loaded)
            }
        }
    }
}

fn no_room(error: std::io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::Unreadable(format!(
        "a recording this long needs 11 MB a day in {}, which failed: {error}; make room there",
        folder.display()
    ))
}
