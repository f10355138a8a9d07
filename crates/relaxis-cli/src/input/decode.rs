//! Bytes to text, in pieces: UTF-8 or UTF-16, with any line ends.

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The encoding of a file that starts with `bytes`. A byte-order mark overrides this guess.
pub fn encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Turns successive pieces of a file into text whose lines end in `\n`.
///
/// A byte of a legacy code page becomes U+FFFD: harmless in a title or comment, and refused
/// anywhere else.
#[derive(Default)]
pub struct TextDecoder {
    decoder: Option<Decoder>,
    /// Whether the last character was a carriage return, so that a line feed now ends no line.
    after_return: bool,
}

impl TextDecoder {
    /// Appends the text of `bytes` to `text`. An empty piece marks the end of the file.
    pub fn push(&mut self, bytes: &[u8], text: &mut String) {
        let decoder = self.decoder.get_or_insert_with(|| encoding(bytes).new_decoder());
        // Neither encoding takes more than three bytes of UTF-8 for a byte, held back or new.
        let mut piece = String::with_capacity(3 * bytes.len() + 16);
        let _ = decoder.decode_to_string(bytes, &mut piece, bytes.is_empty());
        if piece.is_empty() {
            return;
        }
        let rest = piece.strip_prefix('\n').filter(|_| self.after_return).unwrap_or(&piece);
        if rest.contains('\r') || !rest.is_ascii() {
            // Marks in the middle come from joining files, and zero-width spaces from web pages.
            let lines = rest.replace("\r\n", "\n").replace(['\r', '\u{2028}', '\u{2029}'], "\n");
            text.push_str(&lines.replace(['\u{feff}', '\u{200b}'], ""));
        } else {
            text.push_str(rest);
        }
        self.after_return = piece.ends_with('\r');
    }
}
