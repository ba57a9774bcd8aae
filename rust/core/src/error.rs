//! The one error type. A message says where, what and what to do; Python adds the file's name.

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file is in no format we know, so a folder scan may skip it.
    #[error("{0}")]
    NotARecording(String),
    /// The format is known, but this file is broken, past a limit or not decodable for sure.
    #[error("{0}")]
    Unreadable(String),
    /// The caller passed a value that cannot work.
    #[error("{0}")]
    Argument(String),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
