//! The one place where a file's bytes become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use bloks_engine::limits::{self, Limit};
use bloks_engine::source::Span;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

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
    has_mark: bool,
    has_stray_bytes: bool,
}

impl Decoded {
    /// What had to be guessed, if anything, and where in the text that first matters.
    pub(crate) fn doubt(&self) -> Option<(String, Span)> {
        let (message, test): (_, fn(char) -> bool) = if self.has_stray_bytes {
            (
                "this file is in UTF-8, apart from bytes that could not be read".to_owned(),
                |c| c == char::REPLACEMENT_CHARACTER,
            )
        } else if ![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding) {
            (
                format!(
                    "this file is not in UTF-8, so it was read as {}",
                    self.encoding.name()
                ),
                |c| !c.is_ascii(),
            )
        } else {
            return None;
        };
        let first = self.text.char_indices().find(|(_, c)| test(*c));
        Some((
            message,
            first
                .map(|(at, c)| Span::new(at, at + c.len_utf8()))
                .unwrap_or_default(),
        ))
    }

    /// `text` as bytes in the form that this file had.
    pub fn encode_alike(&self, text: &str) -> Vec<u8> {
        let marked = if self.has_mark {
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
    let most = limits::SOURCE_BYTES as u64;
    let mut bytes = Vec::with_capacity(length.min(most) as usize + 1);
    if length > most || file.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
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
    let wide = mark
        .map(|(encoding, _)| encoding)
        .filter(|encoding| *encoding != UTF_8)
        .or_else(|| unmarked_utf16(&bytes));
    let mut has_stray_bytes = false;
    let (text, encoding) = match wide {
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
            Err(invalid) => legacy(invalid.as_bytes()),
        },
    };
    if is_binary(&text, encoding == UTF_8) {
        return Err(ReadError::Binary);
    }
    Ok(Decoded {
        text,
        encoding,
        has_stray_bytes,
        has_mark: mark.is_some_and(|(marked, _)| marked == encoding),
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

/// Keywords and line ends are ASCII, so in UTF-16 the zero bytes gather on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE: usize = 64 << 10;
    let units = || bytes.chunks_exact(2).take(SAMPLE);
    let ascii = |low: usize| {
        units()
            .filter(|unit| unit[1 - low] == 0 && matches!(unit[low], 9..=13 | 32..127))
            .count()
    };
    if !bytes.len().is_multiple_of(2) || !bytes[..bytes.len().min(SAMPLE)].contains(&0) {
        return None;
    }
    let (little, big) = (ascii(0), ascii(1));
    let encoding = if little >= big { UTF_16LE } else { UTF_16BE };
    let is_sound = || {
        encoding
            .decode_without_bom_handling_and_without_replacement(bytes)
            .is_some()
    };
    (little.max(big) * 50 > units().count() && little.max(big) > 2 * little.min(big) && is_sound())
        .then_some(encoding)
}

/// A code page makes well-formed UTF-8 only now and then, by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let well_formed: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    well_formed
        >= 3 * bytes
            .utf8_chunks()
            .filter(|chunk| !chunk.invalid().is_empty())
            .count()
}

fn legacy(bytes: &[u8]) -> (String, &'static Encoding) {
    const SAMPLE: usize = 1 << 20;
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
    let end = bytes.len().min(start + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    let encoding = detector.guess(None, Utf8Detection::Deny);
    (
        encoding.decode_without_bom_handling(bytes).0.into_owned(),
        encoding,
    )
}

/// Looks at the start only. Valid UTF-8 is text unless it has a zero byte.
fn is_binary(text: &str, is_utf8: bool) -> bool {
    let sample = &text.as_bytes()[..text.len().min(8 << 10)];
    let controls = sample
        .iter()
        .filter(|byte| matches!(byte, 1..=6 | 14..=25 | 28..=31))
        .count();
    sample.contains(&0) || (!is_utf8 && controls * 50 > sample.len())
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
            encoding_rs::WINDOWS_1252.encode(TEXT).0.into(),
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
