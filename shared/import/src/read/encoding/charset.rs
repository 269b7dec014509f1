//! The encodings that can be read: those of the web, and the DOS code pages.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use oem_cp::{code_table::DECODING_TABLE_CP_MAP, code_table_type::TableType};

/// Code page 866 is among those of the web.
const DOS_PAGES: [&str; 16] = [
    "cp437", "cp720", "cp737", "cp775", "cp850", "cp852", "cp855", "cp857", "cp858", "cp860", "cp861", "cp862",
    "cp863", "cp864", "cp865", "cp869",
];

#[derive(Clone, Copy)]
pub(super) enum Charset {
    Web(&'static Encoding),
    Dos(&'static str, &'static TableType),
}

impl Charset {
    /// By a label of the web, of Python, of iconv or of Windows, in any case.
    pub(super) fn for_label(label: &str) -> Option<Self> {
        let web = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web);
        let bare = label.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let prefixes = ["cp", "ibm", "msdos", "dos", "oem", "windows", "codepage"];
        let page = prefixes.iter().find_map(|prefix| bare.strip_prefix(prefix)).unwrap_or(&bare);
        let alias = match page {
            "macroman" | "macosroman" | "10000" => "macintosh",
            "maccyrillic" | "10007" => "x-mac-cyrillic",
            "utf8sig" | "utf8bom" | "65001" => "utf-8",
            "874" => "windows-874",
            "932" => "shift_jis",
            "936" => "gbk",
            "949" => "euc-kr",
            "950" => "big5",
            _ => &bare,
        };
        let numbered = format!("cp{page}");
        [label, &label.replace('_', "-"), alias, &numbered].into_iter().find_map(web).or_else(|| {
            let name = DOS_PAGES.into_iter().find(|name| *name == numbered)?;
            Some(Self::Dos(name, DECODING_TABLE_CP_MAP.get(&page.parse().ok()?)?))
        })
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::Dos(name, _) => name,
        }
    }

    pub(super) fn is(self, encoding: &'static Encoding) -> bool {
        matches!(self, Self::Web(own) if own == encoding)
    }

    pub(super) fn is_unicode(self) -> bool {
        self.is(UTF_8) || self.is(UTF_16LE) || self.is(UTF_16BE)
    }

    /// What cannot be decoded becomes U+FFFD.
    pub(super) fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Dos(_, table) => table.decode_string_lossy(bytes),
        }
    }

    /// The bytes as UTF-8, without a byte-order mark. Where they are UTF-8 already, invalid ones are passed on.
    pub(super) fn reader<'a>(self, bytes: impl Read + 'a) -> Box<dyn Read + 'a> {
        match self {
            Self::Web(encoding) => {
                let mut builder = DecodeReaderBytesBuilder::new();
                builder.encoding((encoding != UTF_8).then_some(encoding)).utf8_passthru(true).strip_bom(true);
                Box::new(builder.build(bytes))
            }
            Self::Dos(_, table) => Box::new(DosReader { bytes: BufReader::new(bytes), table, text: Cursor::default() }),
        }
    }

    /// Whether a U+FFFD in the text comes from decoding it. Otherwise the file itself holds one.
    pub(super) fn fails_on(self, bytes: impl Read) -> io::Result<bool> {
        let Self::Web(encoding) = self else { return Ok(true) };
        let mut decoder = encoding.new_decoder();
        let mut bytes = BufReader::new(bytes);
        let mut text = [0; 1 << 14];
        loop {
            let piece = bytes.fill_buf()?;
            let is_last = piece.is_empty();
            match decoder.decode_to_utf8_without_replacement(piece, &mut text, is_last) {
                (DecoderResult::Malformed(..), ..) => return Ok(true),
                (DecoderResult::InputEmpty, ..) if is_last => return Ok(false),
                (_, taken, _) => bytes.consume(taken),
            }
        }
    }
}

struct DosReader<R> {
    bytes: R,
    table: &'static TableType,
    /// What is decoded and not yet handed on.
    text: Cursor<String>,
}

impl<R: BufRead> Read for DosReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.fill_buf()?.is_empty() {
            let piece = self.bytes.fill_buf()?;
            let length = piece.len();
            self.text = Cursor::new(self.table.decode_string_lossy(piece));
            self.bytes.consume(length);
        }
        self.text.read(buffer)
    }
}

/// The C1 controls and U+FFFD. Nobody types them: they are what the wrong encoding makes of a letter.
pub(crate) fn is_unreadable(c: char) -> bool {
    matches!(c, '\u{80}'..='\u{9f}' | char::REPLACEMENT_CHARACTER)
}
