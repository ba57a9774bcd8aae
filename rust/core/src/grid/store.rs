//! The grid's samples, as packed blocks; past some weeks' worth they go to a temporary file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Mutex;

use super::Calibration;
use super::codes::STEPS_PER_G;
use super::large_pages;
use super::packing::unpack;
use crate::{Error, Result};

const MEMORY_BYTES: usize = 150 << 20;
/// Blocks share allocations that grow to this size, which the system can give in large pages.
const SLAB_BYTES: usize = 24 << 20;

pub struct Store {
    blocks: Vec<Block>,
    slabs: Vec<Vec<u8>>,
    free_bytes: usize,
    spill: Option<Mutex<File>>,
}

struct Block {
    samples: Range<usize>,
    /// `None` for the temporary file.
    slab: Option<usize>,
    offset: u64,
    bytes: usize,
}

impl Default for Store {
    fn default() -> Self {
        Self::with_memory(MEMORY_BYTES)
    }
}

impl Store {
    pub fn with_memory(bytes: usize) -> Self {
        Self { blocks: Vec::new(), slabs: Vec::new(), free_bytes: bytes, spill: None }
    }

    /// Keeps what [`super::packing::pack`] made of `samples`. Blocks may come in any order.
    pub fn insert(&mut self, samples: Range<usize>, packed: &[u8]) -> Result<()> {
        let (slab, offset) = match self.free_bytes.checked_sub(packed.len()) {
            Some(left) => {
                self.free_bytes = left;
                let offset = self.keep(packed);
                (Some(self.slabs.len() - 1), offset)
            }
            None => (None, self.spill(packed).map_err(no_room)?),
        };
        let place = self.blocks.partition_point(|block| block.samples.start < samples.start);
        self.blocks.insert(place, Block { samples, slab, offset, bytes: packed.len() });
        Ok(())
    }

    /// Returns the offset in the last slab.
    fn keep(&mut self, packed: &[u8]) -> u64 {
        if self.slabs.last().is_none_or(|slab| slab.capacity() - slab.len() < packed.len()) {
            let bytes = self.slabs.last().map_or(0, |slab| SLAB_BYTES.min(8 * slab.capacity()));
            self.slabs.push(large_pages::with_capacity(bytes.max(packed.len())));
        }
        let slab = self.slabs.last_mut().expect("there is a slab");
        slab.extend_from_slice(packed);
        (slab.len() - packed.len()) as u64
    }

    fn spill(&mut self, packed: &[u8]) -> std::io::Result<u64> {
        let file = match &mut self.spill {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile()?)),
        };
        let file = file.get_mut().expect("no thread panicked");
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(packed)?;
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
            let packed = self.packed(block, &mut loaded)?;
            for (axis, out) in out.iter_mut().enumerate() {
                let scale = [calibration.scale[axis] / STEPS_PER_G, calibration.offset_g[axis]];
                let part = from - block.samples.start..to - block.samples.start;
                let out = &mut out[from - samples.start..to - samples.start];
                unpack(packed, block.samples.len(), axis, part, scale, out);
            }
        }
        Ok(())
    }

    fn packed<'a>(&'a self, block: &Block, loaded: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        if let Some(slab) = block.slab {
            return Ok(&self.slabs[slab][block.offset as usize..][..block.bytes]);
        }
        loaded.resize(block.bytes, 0);
        let mut file = self.spill.as_ref().expect("a block was spilled").lock().expect("no thread panicked");
        file.seek(SeekFrom::Start(block.offset))?;
        file.read_exact(loaded)?;
        Ok(loaded)
    }
}

fn no_room(error: std::io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::Unreadable(format!(
        "a recording this long needs 11 MB a day in {}, which failed: {error}; make room there",
        folder.display()
    ))
}
