//! `bloks lsp`: a language server on standard input and output.

mod completion;
mod positions;
mod requests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use bloks_engine::Diagnostic;
use bloks_engine::diagnostic::Severity;
use bloks_engine::source::Source;
use bloks_stories::{Files, is_bloks_file};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use url::Url;

use crate::project::{Project, is_same_file};
use requests::Document;

// The protocol's numbers for severities.
const ERROR: u8 = 1;
const WARNING: u8 = 2;

/// Serves until the editor says to exit, and tells whether it asked for a shutdown first.
pub fn serve() -> Result<bool, String> {
    let (connection, threads) = Connection::stdio();
    let capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "definitionProvider": true,
        "referencesProvider": true,
        "completionProvider": {"triggerCharacters": ["{"]},
        "documentSymbolProvider": true,
        "documentFormattingProvider": true,
    });
    connection
        .initialize(capabilities)
        .map_err(|error| format!("error: the editor did not start the protocol: {error}"))?;
    let was_shut_down = Server::default().run(&connection);
    drop(connection);
    threads.join().map_err(|error| format!("error: {error}"))?;
    Ok(was_shut_down)
}

#[derive(Default)]
struct Server {
    /// The text of each open file, by URI.
    open: BTreeMap<String, String>,
    /// The files that the editor has been told of mistakes in.
    flagged: BTreeSet<String>,
}

/// A document that is no file keeps its URI as its name.
fn path_of(uri: &str) -> PathBuf {
    Url::parse(uri)
        .ok()
        .and_then(|url| url.to_file_path().ok())
        .unwrap_or_else(|| uri.into())
}

impl Server {
    /// Tells whether the editor asked for a shutdown before it left.
    fn run(&mut self, connection: &Connection) -> bool {
        let mut is_stale = false;
        let mut was_shut_down = false;
        let send = |message: Message| {
            // Sending fails only when the editor has gone, and then the loop ends too.
            let _ = connection.sender.send(message);
        };
        for message in &connection.receiver {
            let request = match message {
                Message::Notification(note) if note.method == "exit" => break,
                Message::Notification(note) => {
                    is_stale |= self.handle_notification(&note);
                    None
                }
                Message::Request(request) => Some(request),
                Message::Response(_) => None,
            };
            // While more changes are waiting, checking this one would be wasted.
            if is_stale && (request.is_some() || connection.receiver.is_empty()) {
                is_stale = false;
                for note in self.diagnostics() {
                    send(note.into());
                }
            }
            if let Some(request) = request {
                was_shut_down |= request.method == "shutdown";
                send(self.answer(request).into());
            }
        }
        was_shut_down
    }

    /// Tells whether the diagnostics may have changed.
    fn handle_notification(&mut self, Notification { method, params }: &Notification) -> bool {
        let document = &params["textDocument"];
        let uri = document["uri"].as_str().unwrap_or_default().to_owned();
        match method.as_str() {
            "textDocument/didOpen" => {
                let text = document["text"].as_str().unwrap_or_default();
                self.open.insert(uri, text.to_owned());
            }
            "textDocument/didChange" => {
                let text = self.open.entry(uri).or_default();
                if let Some(changes) = params["contentChanges"].as_array() {
                    for change in changes {
                        apply_change(text, change);
                    }
                }
            }
            "textDocument/didClose" => {
                self.open.remove(&uri);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return false,
        }
        true
    }

    fn unsaved(&self) -> Vec<(PathBuf, String)> {
        self.open
            .iter()
            .map(|(uri, text)| (path_of(uri), text.clone()))
            .collect()
    }

    /// The URI of a source. A file that the editor has open keeps the editor's spelling.
    fn uri_of(&self, name: &str) -> String {
        let open = self
            .open
            .keys()
            .find(|uri| is_same_file(&path_of(uri), Path::new(name)));
        open.cloned()
            .or_else(|| Url::from_file_path(name).ok().map(String::from))
            .unwrap_or_else(|| name.to_owned())
    }

    fn diagnostics(&mut self) -> Vec<Notification> {
        let unsaved = self.unsaved();
        let mut by_file: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for (path, _) in &unsaved {
            if by_file.contains_key(&self.uri_of(&path.display().to_string())) {
                continue;
            }
            let (files, findings) = findings_for(path, &unsaved);
            for file in files {
                let own = findings
                    .iter()
                    .filter(|finding| finding.file() == Some(&file));
                by_file.insert(self.uri_of(&file), own.filter_map(diagnostic).collect());
            }
        }
        let flagged = by_file
            .iter()
            .filter(|(_, list)| !list.is_empty())
            .map(|(uri, _)| uri.clone())
            .collect();
        // An editor shows a file's old mistakes until it is sent an empty list.
        for uri in &self.flagged {
            by_file.entry(uri.clone()).or_default();
        }
        self.flagged = flagged;
        let publish = |(uri, list)| {
            Notification::new(
                "textDocument/publishDiagnostics".to_owned(),
                json!({"uri": uri, "diagnostics": list}),
            )
        };
        by_file.into_iter().map(publish).collect()
    }

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let position = &params["position"];
        let ask: &dyn Fn(&Document) -> Option<Value> = match method.as_str() {
            "shutdown" => return Response::new_ok(id, Value::Null),
            "textDocument/definition" => &|document| document.definition(position),
            "textDocument/references" => &|document| document.references(&params),
            "textDocument/completion" => &|document| document.completion(position),
            "textDocument/documentSymbol" => &|document| Some(document.outline()),
            "textDocument/formatting" => &|document| document.formatting(),
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("bloks does not know {method}"),
                );
            }
        };
        let path = path_of(params["textDocument"]["uri"].as_str().unwrap_or_default());
        Response::new_ok(id, self.ask_about(&path, ask))
    }

    /// Gives nothing for a file that is not BLOKS or cannot be read.
    fn ask_about(&self, path: &Path, ask: &dyn Fn(&Document) -> Option<Value>) -> Option<Value> {
        if !is_bloks_file(path) {
            return None;
        }
        let project = Project::around(path, &self.unsaved()).ok()?;
        ask(&Document {
            file: project.file_at(path)?,
            script: &project.script,
            uri_of: &|name| self.uri_of(name),
        })
    }
}

/// Whole texts are asked for, but a change to a range is understood too.
fn apply_change(text: &mut String, change: &Value) {
    let source = Source::new("", text.as_str());
    let offset =
        |end: &str| positions::offset(&source, &change["range"][end]).map(|offset| offset as usize);
    let (start, end) = offset("start")
        .zip(offset("end"))
        .unwrap_or((0, text.len()));
    text.replace_range(
        start..end.max(start),
        change["text"].as_str().unwrap_or_default(),
    );
}

/// The names of the story's files, and what is wrong in them.
fn findings_for(path: &Path, unsaved: &[(PathBuf, String)]) -> (Vec<String>, Vec<Diagnostic>) {
    if !is_bloks_file(path) {
        let mut files = Files::beside(path);
        files.unsaved = unsaved.to_vec();
        return (
            vec![path.display().to_string()],
            files.open().into_findings(),
        );
    }
    let Ok(Project { script, .. }) = Project::around(path, unsaved) else {
        return Default::default();
    };
    (
        script
            .files
            .iter()
            .map(|tree| tree.source.name.clone())
            .collect(),
        crate::check::check(&script, crate::check::Language::Whole),
    )
}

fn diagnostic(finding: &Diagnostic) -> Option<Value> {
    let (source, span) = finding.place.as_ref()?;
    let hint = finding
        .hint
        .as_ref()
        .map(|hint| format!("\nhint: {hint}"))
        .unwrap_or_default();
    Some(json!({
        "range": positions::range(source, *span),
        "severity": if finding.severity == Severity::Warning { WARNING } else { ERROR },
        "code": finding.code,
        "source": "bloks",
        "message": format!("{}{hint}", finding.message()),
    }))
}
