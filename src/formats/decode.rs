//! Turns a file's bytes into text, in the one place where input is decoded.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Flaw;

/// The text with `\n` line ends. A guess about the encoding goes into `warnings`.
pub(super) fn decode<'a>(bytes: &'a [u8], warnings: &mut Vec<String>) -> Result<Cow<'a, str>, Flaw> {
    // Every format starts with an ASCII character, which gives away UTF-16 that has no mark.
    let unmarked = match bytes {
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    };
    let text = match (Encoding::for_bom(bytes).or(unmarked), std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| Flaw::new(format!("it starts as {} text, but is cut off or damaged", encoding.name())))?,
        (None, Ok(text)) => text.into(),
        (None, Err(error)) => {
            let line = bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count() + 1;
            warnings.push(format!(
                "line {line} is not UTF-8, so the file was read as Windows-1252; if that is wrong, save it as UTF-8"
            ));
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
    };
    if text.contains('\0') {
        return Err(Flaw::new("it is not a text file in UTF-8, UTF-16 or Windows-1252"));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text })
}
