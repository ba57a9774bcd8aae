//! A file's bytes as a stream, unpacked if they are compressed.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek};
use std::path::Path;

use flate2::bufread::{DeflateDecoder, MultiGzDecoder};

use super::limits::{MAX_EXPANSION, is_plausible_expansion};

const GZIP_MAGIC: [u8; 3] = [0x1F, 0x8B, 0x08];
const PACKED_BUFFER_BYTES: usize = 1 << 16;

/// Reads like a file. Broken compression ends the stream early and leaves a [`Input::warning`].
pub struct Input {
    reader: Box<dyn Read + Send>,
    /// `None` when the bytes are stored as they are.
    packed_bytes: Option<u64>,
    position: u64,
    broken: bool,
}

impl Input {
    /// Opens a file, gzipped or not.
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let mut magic = Vec::new();
        file.by_ref().take(GZIP_MAGIC.len() as u64).read_to_end(&mut magic)?;
        file.rewind()?;
        if magic != GZIP_MAGIC {
            return Ok(Self::plain(file));
        }
        let packed_bytes = file.metadata()?.len();
        let reader = MultiGzDecoder::new(BufReader::with_capacity(PACKED_BUFFER_BYTES, file));
        Ok(Self { packed_bytes: Some(packed_bytes), ..Self::plain(reader) })
    }

    pub fn plain(reader: impl Read + Send + 'static) -> Self {
        Self { reader: Box::new(reader), packed_bytes: None, position: 0, broken: false }
    }

    /// A bare deflate stream, as a zip holds it.
    pub fn deflated(reader: impl Read + Send + 'static, packed_bytes: u64) -> Self {
        let reader = DeflateDecoder::new(BufReader::with_capacity(PACKED_BUFFER_BYTES, reader));
        Self { packed_bytes: Some(packed_bytes), ..Self::plain(reader) }
    }

    pub fn is_packed(&self) -> bool {
        self.packed_bytes.is_some()
    }

    /// Fills `buffer`, and returns fewer bytes than it holds only at the end.
    pub fn fill(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }

    /// The next `count` bytes, or all that are left.
    pub fn head(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.take(count as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn warning(&self) -> Option<String> {
        self.broken.then(|| {
            format!(
                "the compressed data are cut short or damaged; {} bytes could be unpacked and anything \
                 after them is missing; copy the file again",
                self.position
            )
        })
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.broken {
            return Ok(0);
        }
        let count = match self.reader.read(buffer) {
            Ok(count) => count,
            Err(error) if self.is_packed() && is_decoding_fault(&error) => {
                self.broken = true;
                0
            }
            Err(error) => return Err(error),
        };
        self.position += count as u64;
        if self.packed_bytes.is_some_and(|packed| !is_plausible_expansion(packed, self.position)) {
            return Err(io::Error::other(format!(
                "it unpacks to over {MAX_EXPANSION} times its size, which no recording does"
            )));
        }
        Ok(count)
    }
}

fn is_decoding_fault(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::UnexpectedEof | ErrorKind::InvalidInput | ErrorKind::InvalidData)
}
