//! The one place where a file's bytes become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use bloks_engine::limits::{self, Limit};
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
    #[error("it is a binary file, not text")]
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
}

impl Decoded {
    /// The name of the legacy code page that the text was guessed to be in, if it was.
    pub(crate) fn guessed_code_page(&self) -> Option<&'static str> {
        (![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding)).then(|| self.encoding.name())
    }

    /// `text` as bytes in the form that this file had.
    pub fn encode_alike(&self, text: &str) -> Vec<u8> {
        let marked = if self.has_mark { format!("\u{feff}{text}") } else { text.to_owned() };
        match self.encoding {
            encoding if encoding == UTF_16LE => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding if encoding == UTF_16BE => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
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
    let wide =
        mark.map(|(encoding, _)| encoding).filter(|encoding| *encoding != UTF_8).or_else(|| unmarked_utf16(&bytes));
    let (text, encoding) = match wide {
        Some(encoding) => (encoding.decode_without_bom_handling(&bytes).0.into_owned(), encoding),
        None => String::from_utf8(bytes).map_or_else(|invalid| legacy(invalid.as_bytes()), |text| (text, UTF_8)),
    };
    if is_binary(&text, encoding == UTF_8) {
        return Err(ReadError::Binary);
    }
    Ok(Decoded { text, encoding, has_mark: mark.is_some_and(|(marked, _)| marked == encoding) })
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
    SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, format)| *format)
}

/// Keywords and line ends are ASCII, so in UTF-16 the zero bytes gather on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE: usize = 64 << 10;
    let units = || bytes.chunks_exact(2).take(SAMPLE);
    let ascii = |low: usize| units().filter(|unit| unit[1 - low] == 0 && matches!(unit[low], 9..=13 | 32..127)).count();
    if !bytes.len().is_multiple_of(2) || !bytes[..bytes.len().min(SAMPLE)].contains(&0) {
        return None;
    }
    let (little, big) = (ascii(0), ascii(1));
    let encoding = if little >= big { UTF_16LE } else { UTF_16BE };
    let is_sound = || encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some();
    (little.max(big) * 50 > units().count() && little.max(big) > 2 * little.min(big) && is_sound()).then_some(encoding)
}

fn legacy(bytes: &[u8]) -> (String, &'static Encoding) {
    const SAMPLE: usize = 1 << 20;
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(64);
    let end = bytes.len().min(start + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    let encoding = detector.guess(None, Utf8Detection::Deny);
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding)
}

/// Looks at the start only. Valid UTF-8 is text unless it has a zero byte.
fn is_binary(text: &str, is_utf8: bool) -> bool {
    let sample = &text.as_bytes()[..text.len().min(8 << 10)];
    let controls = sample.iter().filter(|byte| matches!(byte, 1..=6 | 14..=25 | 28..=31)).count();
    sample.contains(&0) || (!is_utf8 && controls * 50 > sample.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "BLOK main\r\n  say \"Le café où Zoë a déjà goûté à la crème – 5 €\"\r\nEND\r\n";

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
        let guesses: Vec<_> =
            forms().into_iter().filter_map(|bytes| decode(bytes).unwrap().guessed_code_page()).collect();
        assert_eq!(guesses, ["windows-1252"]);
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
