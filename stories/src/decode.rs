//! The one place where a file's bytes become text.
//!
//! The encoding is found by trying these in order: a byte order mark for UTF-16, the pattern of zero
//! bytes that UTF-16 has without one, UTF-8, UTF-8 with a few stray bytes, and chardetng's guess at a
//! legacy code page. For example, `63 00 E9 00` is read as UTF-16, and `63 C3 A9` as UTF-8.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use bloks_engine::limits::{self, Limit};
use bloks_engine::source::Span;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::english::{self, Likelihood};

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("there is no such file")]
    Missing,
    #[error("it is a folder, not a file")]
    Folder,
    #[error("you do not have permission to read it")]
    Forbidden,
    #[error("{}", Limit::Source)]
    TooLarge,
    #[error("it is {0}, not plain text; save it again as plain text (UTF-8)")]
    OtherFormat(&'static str),
    #[error("it is a binary file, not text: it holds zero bytes or control codes")]
    Binary,
    #[error("{0}")]
    Io(io::Error),
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Missing,
            io::ErrorKind::IsADirectory => Self::Folder,
            io::ErrorKind::PermissionDenied => Self::Forbidden,
            _ => Self::Io(error),
        }
    }
}

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    has_stray_bytes: bool,
}

impl Decoded {
    /// If the decoding involved a guess, gives a warning and the first character that it affects.
    pub(crate) fn doubt(&self) -> Option<(String, Span)> {
        if self.has_stray_bytes {
            let message = "this file is in UTF-8, apart from bytes that could not be read";
            let span = self.first_span(|c| c == char::REPLACEMENT_CHARACTER);
            return Some((message.to_owned(), span));
        }
        if [UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding) {
            return None;
        }
        let name = self.encoding.name();
        let message = format!("this file is not in UTF-8, so it was read as {name}");
        Some((message, self.first_span(|c| !c.is_ascii())))
    }

    fn first_span(&self, test: fn(char) -> bool) -> Span {
        match self.text.char_indices().find(|(_, c)| test(*c)) {
            Some((at, c)) => Span::new(at, at + c.len_utf8()),
            None => Span::default(),
        }
    }

    /// Encodes `text` in this file's encoding, with a byte order mark if the file had one.
    pub fn encode_alike(&self, text: &str) -> Vec<u8> {
        let marked = if self.has_byte_order_mark {
            format!("\u{feff}{text}")
        } else {
            text.to_owned()
        };
        match self.encoding {
            encoding if encoding == UTF_16LE => {
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            encoding if encoding == UTF_16BE => {
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            encoding => encoding.encode(&marked).0.into_owned(),
        }
    }
}

pub fn read(path: &Path) -> Result<Decoded, ReadError> {
    if path.is_dir() {
        return Err(ReadError::Folder);
    }
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    let max_bytes = limits::SOURCE_BYTES as u64;

    if length > max_bytes {
        return Err(ReadError::TooLarge);
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    // A pipe has no length, and a file may grow, so the read itself is bounded too.
    file.take(max_bytes + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limits::SOURCE_BYTES {
        return Err(ReadError::TooLarge);
    }
    decode(bytes)
}

pub fn decode(mut bytes: Vec<u8>) -> Result<Decoded, ReadError> {
    if let Some(format) = other_format(&bytes) {
        return Err(ReadError::OtherFormat(format));
    }
    let mark = Encoding::for_bom(&bytes);
    bytes.drain(..mark.map_or(0, |(_, length)| length));
    let utf16 = mark
        .map(|(encoding, _)| encoding)
        .filter(|encoding| *encoding != UTF_8)
        .or_else(|| unmarked_utf16(&bytes));
    let mut has_stray_bytes = false;
    let (text, encoding) = match utf16 {
        Some(encoding) => (
            encoding.decode_without_bom_handling(&bytes).0.into_owned(),
            encoding,
        ),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8),
            Err(invalid) if is_mostly_utf8(invalid.as_bytes()) => {
                has_stray_bytes = true;
                (
                    String::from_utf8_lossy(invalid.as_bytes()).into_owned(),
                    UTF_8,
                )
            }
            Err(invalid) => decode_code_page(invalid.as_bytes()),
        },
    };
    if is_binary(&text, encoding) {
        return Err(ReadError::Binary);
    }
    Ok(Decoded {
        text,
        encoding,
        has_stray_bytes,
        has_byte_order_mark: mark.is_some_and(|(marked, _)| marked == encoding),
    })
}

fn other_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 6] = [
        (b"{\\rtf", "a Rich Text (RTF) document"),
        (b"PK\x03\x04", "a Word (.docx) or other zipped document"),
        (b"\xd0\xcf\x11\xe0", "a Word (.doc) document"),
        (b"%PDF-", "a PDF document"),
        (b"\xff\xfe\0\0", "in UTF-32"),
        (b"\0\0\xfe\xff", "in UTF-32"),
    ];
    SIGNATURES
        .iter()
        .find(|(signature, _)| bytes.starts_with(signature))
        .map(|(_, format)| *format)
}

/// Recognises UTF-16 that has no byte order mark. Keywords and line ends are ASCII, and in UTF-16
/// each ASCII character has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    /// The start of a file is enough to judge by.
    const SAMPLE_LENGTH: usize = 64 << 10;
    /// Even a story in another script has more than one ASCII character in this many.
    const UNITS_PER_ASCII: usize = 50;

    let first_bytes = &bytes[..bytes.len().min(SAMPLE_LENGTH)];
    if !bytes.len().is_multiple_of(2) || !first_bytes.contains(&0) {
        return None;
    }
    let units = bytes.chunks_exact(2).take(SAMPLE_LENGTH);
    let is_ascii = |high: u8, low: u8| high == 0 && matches!(low, b'\t'..=b'\r' | b' '..=b'~');
    let little = units
        .clone()
        .filter(|unit| is_ascii(unit[1], unit[0]))
        .count();
    let big = units
        .clone()
        .filter(|unit| is_ascii(unit[0], unit[1]))
        .count();
    let has_enough_ascii = little.max(big) * UNITS_PER_ASCII > units.len();
    let is_one_sided = little.max(big) > 2 * little.min(big);
    if !has_enough_ascii || !is_one_sided {
        return None;
    }
    let encoding = if little >= big { UTF_16LE } else { UTF_16BE };
    let decoded = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    decoded.is_some().then_some(encoding)
}

/// Tells damaged UTF-8 from a code page, which forms valid UTF-8 sequences only by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    const VALID_PER_INVALID: usize = 3;
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        if !chunk.invalid().is_empty() {
            invalid += 1;
        }
    }
    valid >= VALID_PER_INVALID * invalid
}

fn decode_code_page(bytes: &[u8]) -> (String, &'static Encoding) {
    /// The detector is slow, so it sees only this much of the file.
    const SAMPLE_BYTES: usize = 1 << 20;
    /// ASCII tells it nothing, apart from the letters just before the first other byte.
    const CONTEXT_BYTES: usize = 64;
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(CONTEXT_BYTES);
    let end = bytes.len().min(start + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);
    // The English words may all stand before the first accent.
    let sample = &bytes[start.saturating_sub(SAMPLE_BYTES)..end];
    let encoding = match english::of(&WINDOWS_1252.decode_without_bom_handling(sample).0) {
        Likelihood::Likely => WINDOWS_1252,
        Likelihood::Possible if guess.is_single_byte() => WINDOWS_1252,
        Likelihood::Possible | Likelihood::No => guess,
    };
    (
        encoding.decode_without_bom_handling(bytes).0.into_owned(),
        encoding,
    )
}

/// Judges by the start of the text. A zero byte marks a binary file, and so do many control codes,
/// unless the file is UTF-8.
fn is_binary(text: &str, encoding: &'static Encoding) -> bool {
    const SAMPLE_BYTES: usize = 8 << 10;
    /// Text has at most one control code in this many bytes.
    const BYTES_PER_CONTROL: usize = 50;
    let sample = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    // These are the control codes that text files have no use for.
    let controls = sample
        .iter()
        .filter(|byte| matches!(byte, 1..=6 | 14..=25 | 28..=31))
        .count();
    sample.contains(&0) || (encoding != UTF_8 && controls * BYTES_PER_CONTROL > sample.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str =
        "BLOK main\r\n  say \"Le café où Zoë a déjà goûté à la crème – 5 €\"\r\nEND\r\n";

    fn forms() -> Vec<Vec<u8>> {
        let marked = format!("\u{feff}{TEXT}");
        vec![
            TEXT.into(),
            marked.clone().into(),
            TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            TEXT.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            WINDOWS_1252.encode(TEXT).0.into(),
        ]
    }

    #[test]
    fn every_form_gives_the_same_text_and_encodes_back() {
        for bytes in forms() {
            let decoded = decode(bytes.clone()).unwrap();
            assert_eq!(decoded.text, TEXT);
            assert_eq!(decoded.encode_alike(TEXT), bytes);
        }
    }

    #[test]
    fn only_a_code_page_is_called_a_guess() {
        let guesses: Vec<_> = forms()
            .into_iter()
            .filter_map(|bytes| decode(bytes).unwrap().doubt())
            .collect();
        assert!(matches!(&guesses[..], [(message, _)] if message.ends_with("windows-1252")));
    }

    #[test]
    fn english_is_read_as_windows_1252_and_other_languages_as_before() {
        use encoding_rs::{SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1254, WINDOWS_1257};
        let lines = [
            (WINDOWS_1252, "£5"),
            (WINDOWS_1252, "naïve"),
            (WINDOWS_1252, "½ a pint, at 20°C"),
            (
                WINDOWS_1252,
                "Zoë’s café has the crêpe that you like. It is £3 – señor, is this your piñata? What? There it is.",
            ),
            (WINDOWS_1250, "Był sobie król, miał żonę i córkę w Łodzi."),
            (WINDOWS_1250, "Příliš žluťoučký kůň úpěl ďábelské ódy."),
            (WINDOWS_1251, "Вы стоите у реки, и уже темно."),
            (
                WINDOWS_1254,
                "Işık söndü, kapı açıldı ve çocuk dışarı çıktı.",
            ),
            (WINDOWS_1257, "Mežā dzīvoja mazs lācītis, kurš ēda ābolus."),
            (SHIFT_JIS, "雨が降っている。"),
        ];
        for (encoding, line) in lines {
            let text = format!("BLOK main\n  say \"{line}\"\nEND\n");
            assert_eq!(decode(encoding.encode(&text).0.into()).unwrap().text, text);
        }
    }

    #[test]
    fn one_stray_byte_does_not_garble_the_rest() {
        let decoded = decode([TEXT.as_bytes(), b"# \xe9"].concat()).unwrap();
        assert_eq!(decoded.text, format!("{TEXT}# \u{fffd}"));
        assert_eq!(decoded.doubt().unwrap().1.range().start, TEXT.len() + 2);
    }

    #[test]
    fn other_formats_are_named() {
        let cause = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err().to_string();
        assert!(cause(b"{\\rtf1\\ansi BLOK main}").contains("RTF"));
        assert!(cause(b"PK\x03\x04\x14\0").contains(".docx"));
        assert!(cause(b"\x7fELF\x02\x01\x01\0\0\0\0\0").contains("binary"));
        assert!(cause(&(0..=255).collect::<Vec<u8>>()).contains("binary"));
    }
}
