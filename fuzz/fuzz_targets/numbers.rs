//! The number reader neither panics nor hangs, its faults point into the text, and decoding does
//! not depend on how the bytes are cut into pieces.

#![no_main]

// The reader is private to the command, so it is compiled in here.
#[allow(dead_code, unused_imports)]
#[path = "../../crates/relaxis-cli/src/input/mod.rs"]
mod input;

use input::array::{Array, MAGIC};
use input::{Stream, TextDecoder, Wanted};

fn decode(bytes: &[u8], piece: usize) -> String {
    let (mut decoder, mut text) = (TextDecoder::default(), String::new());
    bytes.chunks(piece).chain([&[][..]]).for_each(|bytes| decoder.push(bytes, &mut text));
    text
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode(bytes, usize::MAX);
    assert_eq!(text, decode(bytes, 7));
    for (float, column) in [(false, None), (true, None), (true, Some("2"))] {
        let mut next = None;
        let wanted = Wanted { name: "G", column, float };
        if let Ok(mut array) = Array::new(&[MAGIC, bytes].concat(), float)
            && let Ok((column, _)) = array.choose(wanted)
        {
            (0..array.rows).for_each(|row| drop(array.get(row, column)));
        }
        let result = input::read(&text, wanted, &mut |index, _, _| {
            assert!(next.replace(index + 1).is_none_or(|next| next <= index));
            Ok(())
        });
        assert!(result.is_err() || next.is_some(), "no terms, and no fault");
        for fault in result.unwrap_or_else(|fault| vec![fault]) {
            assert_eq!(text.get(fault.span(&text)), Some(fault.at));
        }
    }
    for has_kernel in [false, true] {
        let (mut stream, mut notes) = (Stream::new(has_kernel, false), Vec::new());
        let fault = text.split('\n').find_map(|line| stream.row(&text, line, &mut notes).err());
        for fault in notes.into_iter().chain(fault) {
            assert_eq!(text.get(fault.span(&text)), Some(fault.at));
        }
    }
});
