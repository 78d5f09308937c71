//! The texts that the editor has open.
//!
//! A buffer is known by its URI alone. Two may be about one file and hold different texts: the file
//! and a link to it, or the file and its old version at `diff:/same/path`. So each buffer sees its
//! own text for its file, and only a `file:` buffer lends its text to the others.

use std::path::{Path, PathBuf};

use bloks_engine::source::Source;
use bloks_stories::real_path;
use gen_lsp_types::{self as lsp, TextDocumentContentChangeEvent as Change, Uri};
use url::Url;

use super::positions::offset;
use crate::project::is_same_file;

pub struct Buffer {
    pub uri: Uri,
    pub text: String,
    pub version: i32,
}

#[derive(Default)]
pub struct Buffers(Vec<Buffer>);

/// The texts that stand in for files on the disk. No two are for one file.
#[derive(Default)]
pub struct Overlay {
    pub texts: Vec<(PathBuf, String)>,
    /// The buffer that each text is from.
    uris: Vec<Uri>,
}

/// The file on this computer that a URI names, if it names one.
pub fn file_of(uri: &Uri) -> Option<PathBuf> {
    let url = Url::parse(&uri.0).ok()?;
    // `to_file_path` does not look at the scheme.
    (url.scheme() == "file").then(|| url.to_file_path().ok())?
}

/// A name for any buffer, with the extension that tells its language.
pub fn name_of(uri: &Uri) -> PathBuf {
    file_of(uri).unwrap_or_else(|| match Url::parse(&uri.0) {
        Ok(url) => url.path().into(),
        Err(_) => (&uri.0).into(),
    })
}

impl Buffers {
    pub fn open(&mut self, params: lsp::DidOpenTextDocumentParams) {
        let item = params.text_document;
        let buffer = self.entry(item.uri);
        buffer.text = item.text;
        buffer.version = item.version;
    }

    /// Whole texts are asked for, but a change to a range is understood too.
    pub fn change(&mut self, params: lsp::DidChangeTextDocumentParams) {
        let buffer = self.entry(params.text_document.text_document_identifier.uri);
        buffer.version = params.text_document.version;
        for change in params.content_changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => buffer.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let source = Source::new("", buffer.text.as_str());
                    let start = offset(&source, part.range.start) as usize;
                    let end = offset(&source, part.range.end) as usize;
                    buffer.text.replace_range(start..end.max(start), &part.text);
                }
            }
        }
    }

    pub fn close(&mut self, params: lsp::DidCloseTextDocumentParams) {
        self.0
            .retain(|buffer| buffer.uri != params.text_document.uri);
    }

    pub fn get(&self, uri: &Uri) -> Option<&Buffer> {
        self.0.iter().find(|buffer| buffer.uri == *uri)
    }

    fn entry(&mut self, uri: Uri) -> &mut Buffer {
        let found = self.0.iter().position(|buffer| buffer.uri == uri);
        let at = found.unwrap_or_else(|| {
            self.0.push(Buffer {
                uri,
                text: String::new(),
                version: 0,
            });
            self.0.len() - 1
        });
        &mut self.0[at]
    }

    /// Every buffer. A file that is open under its own path comes before a link to it.
    pub fn in_order(&self) -> Vec<&Buffer> {
        let mut buffers: Vec<&Buffer> = self.0.iter().collect();
        buffers.sort_by_cached_key(|buffer| {
            file_of(&buffer.uri).is_none_or(|path| real_path(&path) != path)
        });
        buffers
    }

    /// What the document at `uri` sees in place of the disk. One that is no file sees only itself.
    pub fn seen_from(&self, uri: &Uri) -> Overlay {
        let mut overlay = Overlay::default();
        if let Some(own) = self.get(uri) {
            overlay.add(name_of(uri), own);
        }
        let Some(own_path) = file_of(uri) else {
            return overlay;
        };
        let mut files = vec![real_path(&own_path)];
        for buffer in self.in_order() {
            if let Some(path) = file_of(&buffer.uri)
                && !files.contains(&real_path(&path))
            {
                files.push(real_path(&path));
                overlay.add(path, buffer);
            }
        }
        overlay
    }
}

impl Overlay {
    fn add(&mut self, path: PathBuf, buffer: &Buffer) {
        self.texts.push((path, buffer.text.clone()));
        self.uris.push(buffer.uri.clone());
    }

    /// The buffer that this file's text is from, or else the file itself.
    pub fn uri_of(&self, path: &Path) -> Uri {
        let mut texts = self.texts.iter();
        match texts.position(|(open, _)| is_same_file(open, path)) {
            Some(at) => self.uris[at].clone(),
            None => Url::from_file_path(path)
                .map_or_else(|()| path.display().to_string(), String::from)
                .into(),
        }
    }
}
