//! Lines and columns, which are not counted until something asks for one.

use super::*;

/// The line and column at every so many bytes.
#[derive(Default)]
pub struct Lines(Once<Vec<(usize, usize)>>);

const STRIDE: usize = 256;

impl Lines {
    /// Both count from 1, and columns count characters.
    pub fn locate(&self, text: &str, pos: usize) -> (usize, usize) {
        let known = self.0.get_or_init(|| {
            let mut known = vec![(1, 1)];
            for index in 0..text.len() / STRIDE {
                known.push(count_on(text, index * STRIDE..(index + 1) * STRIDE, known[index]));
            }
            known
        });
        let pos = pos.min(text.len());
        count_on(text, pos - pos % STRIDE..pos, known[pos / STRIDE])
    }
}

fn count_on(
    text: &str,
    range: Range<usize>,
    (mut line, mut col): (usize, usize),
) -> (usize, usize) {
    let bytes = text.as_bytes();
    for at in range {
        match bytes[at] {
            b'\n' => (line, col) = (line + 1, 1),
            b'\r' if bytes.get(at + 1) != Some(&b'\n') => (line, col) = (line + 1, 1),
            // The later bytes of a character.
            0x80..0xC0 => {}
            0xEF if at == 0 && text.starts_with('\u{FEFF}') => {}
            _ => col += 1,
        }
    }
    (line, col)
}
