//! Tells a text file's encoding, and reads it as UTF-8. Text that would come out garbled is refused.

mod charset;
mod plausible;
mod survey;

use std::io::{self, BufRead, BufReader, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use self::{
    charset::Charset,
    plausible::Words,
    survey::{ByteSurvey, Unreadable},
};
use super::Options;
use crate::read::{
    error::{ReadError, refused},
    input::{Input, START_BYTES, start_of},
};

/// What Western European text holds beyond ASCII.
const WESTERN: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿœß‘’“”„–—…€£°µ«»¿¡±×÷²³¼½¾\u{a0}™®©·•§ºª";
/// From so many bytes beyond ASCII on, the detector's guess is to be trusted.
const ENOUGH_TO_GUESS: usize = 40;

pub(super) struct TextFile<'a> {
    file: &'a mut dyn Input,
    charset: Charset,
    warning: Option<String>,
}

/// The name of the encoding that a label such as `latin1`, `mac_roman` or `IBM850` means.
pub(super) fn canonical_name(label: &str) -> Option<&'static str> {
    Charset::for_label(label).map(Charset::name)
}

/// By its byte-order mark, or by the zeros beside its Latin letters.
fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| start.chunks_exact(2).filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count();
    match Encoding::for_bom(start) {
        Some((encoding, _)) => Some(encoding).filter(|encoding| *encoding != UTF_8),
        None if zeros(1) > start.len() / 4 => Some(UTF_16LE),
        None if zeros(0) > start.len() / 4 => Some(UTF_16BE),
        None => None,
    }
}

pub(super) fn is_binary(start: &[u8]) -> bool {
    let text = utf16(start).unwrap_or(WINDOWS_1252).decode(start).0;
    let controls = text.chars().filter(|c| *c < ' ' && !"\t\n\r\u{b}\u{c}\u{1a}".contains(*c)).count();
    start.starts_with(b"%PDF-") || controls > text.len() / 50
}

fn guess_from(sample: &[u8]) -> Charset {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    Charset::Web(detector.guess(None, Utf8Detection::Deny))
}

fn advice(survey: &ByteSurvey, failed: Option<Charset>) -> String {
    Words::of(&survey.sample).advice(guess_from(&survey.sample), failed)
}

/// Whether a file that is not UTF-8 may be read as Windows-1252 without asking.
fn is_western(survey: &ByteSurvey) -> bool {
    let guess = guess_from(&survey.sample);
    let western = Charset::Web(WINDOWS_1252).decode(&survey.sample);
    let letters: Vec<char> = western.to_lowercase().chars().collect();
    let looks_western = letters.iter().all(|c| c.is_ascii() || WESTERN.contains(*c))
        && !letters.windows(4).any(|run| run.iter().all(|c| !c.is_ascii() && c.is_alphabetic()));
    let is_likely = guess.decode(&survey.sample) == western || (looks_western && survey.invalid < ENOUGH_TO_GUESS);
    is_likely && !Words::of(&survey.sample).are_garbled_as_western(guess)
}

/// The encoding of a file that has no byte-order mark and is not UTF-16, and a warning if there is doubt about it.
fn choose(survey: &ByteSurvey, given: Option<Charset>) -> Result<(Charset, Option<String>), ReadError> {
    match given {
        Some(charset) if !charset.is(UTF_8) => {
            let doubt = || format!("The file looks like UTF-8, and was read as {} as the option says.", charset.name());
            Ok((charset, (survey.invalid == 0 && survey.valid > 0).then(doubt)))
        }
        // In a file that is mostly UTF-8, the lines with stray bytes fail alone.
        _ if survey.is_mostly_utf8() => Ok((Charset::Web(UTF_8), None)),
        None if is_western(survey) => {
            let warning = "The file is not UTF-8, and was read as Windows-1252. The option encoding sets another.";
            Ok((Charset::Web(WINDOWS_1252), Some(warning.into())))
        }
        _ => refused(format!("The file is not UTF-8. {}", advice(survey, None))),
    }
}

impl<'a> TextFile<'a> {
    pub(super) fn detect(file: &'a mut dyn Input, options: &Options) -> Result<Self, ReadError> {
        let start = start_of(file)?;
        let given = options.encoding.as_deref().and_then(Charset::for_label);
        file.rewind()?;
        let survey = ByteSurvey::of(&mut *file)?;
        let marked = Encoding::for_bom(&start).map(|(encoding, _)| encoding);
        let (charset, warning) = match marked.or(utf16(&start).filter(|_| given.is_none())) {
            Some(encoding) => (Charset::Web(encoding), None),
            None => choose(&survey, given)?,
        };
        let mut text = Self { file, charset, warning };
        let unreadable = if charset.is(UTF_8) { survey.unreadable } else { ByteSurvey::of(text.open()?)?.unreadable };
        if let Some(unreadable) = unreadable {
            text.judge(unreadable, &survey)?;
        }
        Ok(text)
    }

    /// Refuses the file if decoding made the character. If the file itself holds it, no encoding helps, so it is kept.
    fn judge(&mut self, Unreadable { character, offset }: Unreadable, bytes: &ByteSurvey) -> Result<(), ReadError> {
        let line = survey::line_at(self.open()?, offset)?;
        let name = self.name();
        let point = format!("U+{:04X}", u32::from(character));
        self.file.rewind()?;
        let cause = if character.is_control() && !self.charset.is_unicode() {
            format!("line {line} holds the control character {point}")
        } else if !self.charset.is(UTF_8) && self.charset.fails_on(&mut *self.file)? {
            format!("line {line} or a later one holds bytes that stand for no character")
        } else {
            self.warning = Some(format!(
                "The file holds {point}, first in line {line}. That is what remains of a letter when text is saved in \
                 the wrong encoding. It is kept as it is."
            ));
            return Ok(());
        };
        let advice = match self.charset {
            _ if bytes.invalid == 0 && bytes.valid > 0 => {
                "It looks like UTF-8, so leave out the option encoding.".into()
            }
            charset if charset.is_unicode() => "Save it again as UTF-8.".into(),
            charset => advice(bytes, Some(charset)),
        };
        refused(format!("The file cannot be read as {name}: {cause}. {advice}"))
    }

    /// The encoding in use, as the option `encoding` takes it.
    pub(super) fn name(&self) -> &'static str {
        self.charset.name()
    }

    pub(super) fn warning(&self) -> Option<String> {
        self.warning.clone()
    }

    /// The text from its start, without a byte-order mark. Bytes that are not valid in UTF-8 are passed on.
    pub(super) fn open(&mut self) -> io::Result<impl BufRead + '_> {
        self.file.rewind()?;
        Ok(BufReader::with_capacity(1 << 16, self.charset.reader(&mut *self.file)))
    }

    pub(super) fn start(&mut self) -> io::Result<String> {
        let mut start = Vec::new();
        self.open()?.take(START_BYTES as u64).read_to_end(&mut start)?;
        Ok(String::from_utf8_lossy(&start).into_owned())
    }
}
