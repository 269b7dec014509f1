//! One pass over a whole text, to learn how much of it is UTF-8 and whether any of it is unreadable.

use std::io::{self, BufRead, BufReader, Read};

use crate::read::encoding::charset::is_unreadable;

const PIECE_BYTES: u64 = 4096;
const SAMPLE_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(super) struct ByteSurvey {
    /// How many characters beyond ASCII are valid UTF-8.
    pub(super) valid: usize,
    /// How many bytes are not.
    pub(super) invalid: usize,
    /// Pieces that hold such bytes.
    pub(super) sample: Vec<u8>,
    /// The first among the valid characters.
    pub(super) unreadable: Option<Unreadable>,
}

#[derive(Clone, Copy)]
pub(super) struct Unreadable {
    pub(super) character: char,
    pub(super) offset: u64,
}

impl ByteSurvey {
    pub(super) fn of(bytes: impl Read) -> io::Result<Self> {
        let mut reader = BufReader::with_capacity(1 << 16, bytes);
        let mut survey = Self::default();
        let mut piece = Vec::new();
        let mut offset = 0;
        while next_piece(&mut reader, &mut piece)? {
            if !piece.is_ascii() {
                survey.learn(&piece, offset);
            }
            offset += piece.len() as u64;
        }
        Ok(survey)
    }

    fn learn(&mut self, piece: &[u8], mut offset: u64) {
        let invalid_before = self.invalid;
        for chunk in piece.utf8_chunks() {
            let text = chunk.valid();
            for (place, _) in text.bytes().enumerate().filter(|(_, byte)| *byte >= 0xc0) {
                self.valid += 1;
                if let Some(character) = text[place..].chars().next().filter(|c| is_unreadable(*c)) {
                    self.unreadable.get_or_insert(Unreadable { character, offset: offset + place as u64 });
                }
            }
            self.invalid += chunk.invalid().len();
            offset += (text.len() + chunk.invalid().len()) as u64;
        }
        if self.invalid > invalid_before && self.sample.len() < SAMPLE_BYTES {
            self.sample.extend(piece);
        }
    }

    pub(super) fn is_mostly_utf8(&self) -> bool {
        self.valid * 2 >= self.invalid
    }
}

/// A piece runs on to the end of its word, so that it cuts no character in two in any encoding. False at the end.
fn next_piece(reader: &mut impl BufRead, piece: &mut Vec<u8>) -> io::Result<bool> {
    piece.clear();
    reader.by_ref().take(PIECE_BYTES).read_to_end(piece)?;
    while let Some(&byte) = reader.fill_buf()?.first() {
        let continues_word = byte >= b'@' && (piece.len() as u64) < 2 * PIECE_BYTES;
        let continues_character = byte & 0xc0 == 0x80 && (piece.len() as u64) < 3 * PIECE_BYTES;
        if !continues_word && !continues_character {
            break;
        }
        piece.push(byte);
        reader.consume(1);
    }
    Ok(!piece.is_empty())
}

/// The number of the line that an offset lies in.
pub(super) fn line_at(text: impl BufRead, offset: u64) -> io::Result<u64> {
    let mut line = 1;
    let mut previous = 0;
    for byte in text.take(offset).bytes() {
        let byte = byte?;
        line += u64::from(byte == b'\r' || (byte == b'\n' && previous != b'\r'));
        previous = byte;
    }
    Ok(line)
}
