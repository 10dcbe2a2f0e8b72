//! The largest inputs that packscope takes. Each is far above real use.

use crate::text::number;

pub(crate) const FILE_BYTES: u64 = 256 << 20;
pub(crate) const PIECES: usize = 1_000_000;
pub(crate) const LARGEST_COORDINATE: f64 = 1e12;
pub(crate) const SMALLEST_LENGTH: f64 = 1e-9;

/// A number that is unfit for its purpose.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NumberError {
    #[error("must be greater than 0, but is {}", number(*.0))]
    NotPositive(f64),
    #[error("is {}, below the limit of {SMALLEST_LENGTH:e}", number(*.0))]
    TooSmall(f64),
    #[error("is {}, beyond the limit of {LARGEST_COORDINATE:e}", number(*.0))]
    TooLarge(f64),
}

pub(crate) fn coordinate(value: f64) -> Result<f64, NumberError> {
    if value.abs() <= LARGEST_COORDINATE { Ok(value) } else { Err(NumberError::TooLarge(value)) }
}

pub(crate) fn length(value: f64) -> Result<f64, NumberError> {
    if value <= 0.0 || value.is_nan() {
        Err(NumberError::NotPositive(value))
    } else if value < SMALLEST_LENGTH {
        Err(NumberError::TooSmall(value))
    } else {
        coordinate(value)
    }
}
