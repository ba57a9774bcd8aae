//! A view that slides over a stream, so that parsers see whole records in one reused buffer.

use std::io;

use super::input::Input;

/// The most that can be looked at in one go. It is past the longest record of any format.
pub const BUFFER_BYTES: usize = 1 << 17;

pub struct ReadBuffer {
    input: Input,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    offset: u64,
    at_end: bool,
}

impl ReadBuffer {
    pub fn new(input: Input) -> Self {
        Self { input, buffer: vec![0; BUFFER_BYTES].into(), start: 0, end: 0, offset: 0, at_end: false }
    }

    /// The bytes ahead: at least `wanted` of them, unless the stream ends sooner.
    #[inline]
    pub fn ahead(&mut self, wanted: usize) -> io::Result<&[u8]> {
        if self.end - self.start < wanted && !self.at_end {
            self.refill()?;
        }
        Ok(self.loaded())
    }

    /// What the last call of [`ReadBuffer::ahead`] gave, less what was passed since.
    #[inline]
    pub fn loaded(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Passes `count` bytes, or all that are loaded, and returns them.
    #[inline]
    pub fn advance(&mut self, count: usize) -> &[u8] {
        let from = self.start;
        self.start = self.end.min(from + count);
        self.offset += (self.start - from) as u64;
        &self.buffer[from..self.start]
    }

    /// Passes `count` bytes, however many that is, or all that are left.
    pub fn skip(&mut self, mut count: u64) -> io::Result<()> {
        while count > 0 && !self.ahead(1)?.is_empty() {
            count -= self.advance(count.min(BUFFER_BYTES as u64) as usize).len() as u64;
        }
        Ok(())
    }

    /// The next line with its line break, if it has one. A line longer than `longest` comes in parts.
    #[inline]
    pub fn line(&mut self, longest: usize) -> io::Result<Option<&[u8]>> {
        let bytes = self.ahead(longest)?;
        let bytes = &bytes[..bytes.len().min(longest)];
        let length = memchr::memchr(b'\n', bytes).map_or(bytes.len(), |at| at + 1);
        Ok((length > 0).then(|| self.advance(length)))
    }

    /// How many bytes have been passed.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn input(&self) -> &Input {
        &self.input
    }

    fn refill(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        self.end += self.input.fill(&mut self.buffer[self.end..])?;
        self.at_end = self.end < self.buffer.len();
        Ok(())
    }
}
