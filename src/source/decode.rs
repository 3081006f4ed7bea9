//! From the bytes that an editor saved to clean text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Bytes that are text in no encoding that we read.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct NotText;

/// Decodes UTF-8, UTF-16 or Latin-1. The result has no byte-order mark, and each of its lines
/// ends in one `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let mut text = match utf16_order(bytes) {
        Some(order) => order.decode_without_bom_handling(bytes).0.into_owned(),
        None => decode_utf8_or_latin1(bytes),
    };
    if text.contains('\0') {
        return Err(NotText);
    }
    // Concatenated files carry marks past the start too.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(text)
}

/// Every input starts with a Latin character, so without a mark the zero byte tells the order.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Only comments and titles hold other characters than ASCII, so a wrong guess changes no result.
fn decode_utf8_or_latin1(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len() + 1);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "\"Caf\u{e9}\"\nacyclic po\n";

    #[test]
    fn every_encoding_gives_the_clean_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let marked = format!("\u{feff}{CLEAN}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
            CLEAN.chars().map(|character| character as u8).collect(),
            CLEAN.replace('\n', "\r\n").into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            CLEAN.trim_end().into(),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Ok(CLEAN), "{bytes:?}");
        }
    }

    #[test]
    fn binary_data_is_refused() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0"), Err(NotText));
    }
}
