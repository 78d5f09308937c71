//! Takes the editor's messages in turn, from `initialize` to `exit`.

use std::io::{self, Write};

use gen_lsp_types::{
    self as lsp, LspNotificationMethod as Notice, LspRequestMethod as Method, MarkupKind,
};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value};

use super::buffers::Buffers;
use super::diagnostics::Checker;
use super::requests::{self, error};
use super::transport::{self, Inbox, Incoming};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server<W> {
    output: W,
    stage: Stage,
    buffers: Buffers,
    checker: Checker,
    /// Whether anything has changed since the diagnostics were sent.
    is_stale: bool,
    can_watch_files: bool,
    hover_markup: MarkupKind,
}

impl<W: Write> Server<W> {
    pub fn new(output: W) -> Self {
        Self {
            output,
            stage: Stage::Starting,
            buffers: Buffers::default(),
            checker: Checker::default(),
            is_stale: false,
            can_watch_files: false,
            hover_markup: MarkupKind::PlainText,
        }
    }

    /// Gives the stage at which the editor left.
    pub fn run(mut self, mut inbox: Inbox) -> io::Result<Stage> {
        while let Some(incoming) = inbox.take() {
            match incoming {
                Incoming::Message(Message::Request(request)) => self.reply(request, &mut inbox)?,
                Incoming::Message(Message::Notification(note)) => match (&*note.method).into() {
                    Notice::Exit => break,
                    _ if self.stage == Stage::Serving => self.notice(note)?,
                    _ => {}
                },
                Incoming::Message(Message::Response(_)) => {}
                Incoming::Malformed(error) => transport::reject(&error, &mut self.output)?,
                Incoming::Broken(error) => return Err(error),
            }
            // While more changes are waiting, checking this one would be wasted.
            if inbox.waiting().is_empty() {
                self.publish()?;
            }
        }
        Ok(self.stage)
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }

    fn notify<N: lsp::Notification>(&mut self, params: N::Params) -> io::Result<()> {
        self.send(Notification::new(N::METHOD.to_string(), params))
    }

    fn publish(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.is_stale) {
            for params in self.checker.check(&self.buffers) {
                self.notify::<lsp::PublishDiagnosticsNotification>(params)?;
            }
        }
        Ok(())
    }

    fn reply(&mut self, request: Request, inbox: &mut Inbox) -> io::Result<()> {
        let id = request.id.clone();
        let refuse = |code, message: &str| Err(error(code, message));
        let response_result = match (self.stage, request.method.as_str().into()) {
            (Stage::Starting, Method::Initialize) => Ok(self.initialize(&request.params)?),
            (Stage::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "bloks has shut down"),
            (Stage::Serving, Method::Initialize) => {
                refuse(ErrorCode::InvalidRequest, "bloks has started already")
            }
            (Stage::Serving, Method::Shutdown) => {
                self.publish()?;
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Serving, _) if is_cancelled(&id, inbox) => {
                refuse(ErrorCode::RequestCanceled, "the editor cancelled this")
            }
            (Stage::Serving, _) => {
                // The marks in the editor should be about the same text as the answer.
                self.publish()?;
                requests::answer(request, &self.buffers, &self.hover_markup)
            }
        };
        self.send(Response {
            id,
            response_result,
        })
    }

    fn initialize(&mut self, params: &Value) -> serde_json::Result<Value> {
        let watching: Option<lsp::DidChangeWatchedFilesClientCapabilities> =
            capability(params, "workspace", "didChangeWatchedFiles");
        self.can_watch_files = watching.and_then(|it| it.dynamic_registration) == Some(true);
        let hover: Option<lsp::HoverClientCapabilities> =
            capability(params, "textDocument", "hover");
        let formats = hover.and_then(|it| it.content_format).unwrap_or_default();
        if formats.contains(&MarkupKind::Markdown) {
            self.hover_markup = MarkupKind::Markdown;
        }
        self.stage = Stage::Serving;
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        serde_json::to_value(lsp::InitializeResult {
            capabilities: requests::capabilities(),
            server_info: Some(lsp::ServerInfo::new("bloks".to_owned(), version)),
        })
    }

    /// A notification has no reply, so what is wrong with one goes to the editor's log.
    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let notice = Notice::from(method.as_str());
        if notice == Notice::Initialized && std::mem::take(&mut self.can_watch_files) {
            return self.send(request_to_watch_files()?);
        }
        let Err(cause) = self.apply(notice, params) else {
            return Ok(());
        };
        self.notify::<lsp::LogMessageNotification>(lsp::LogMessageParams {
            kind: lsp::MessageType::Error,
            message: format!("bloks cannot read this {method}: {cause}"),
        })
    }

    fn apply(&mut self, notice: Notice, mut params: Value) -> serde_json::Result<()> {
        // The protocol requires these two, but a simple client can do without them.
        if let Some(document) = params.get_mut("textDocument") {
            requests::fill_in(document, "languageId", "bloks".into());
            requests::fill_in(document, "version", 0.into());
        }
        match notice {
            Notice::TextDocumentDidOpen => self.buffers.open(from_value(params)?),
            Notice::TextDocumentDidChange => self.buffers.change(from_value(params)?),
            Notice::TextDocumentDidClose => self.buffers.close(from_value(params)?),
            Notice::TextDocumentDidSave => {}
            Notice::WorkspaceDidChangeWatchedFiles => {
                let lsp::DidChangeWatchedFilesParams { changes } = from_value(params)?;
                if !changes.iter().any(|it| self.checker.depends_on(&it.uri)) {
                    return Ok(());
                }
            }
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }
}

/// Each is read alone, so that an oddity in one that is not used here does no harm.
fn capability<T: DeserializeOwned>(params: &Value, group: &str, name: &str) -> Option<T> {
    T::deserialize(&params["capabilities"][group][name]).ok()
}

fn is_cancelled(id: &RequestId, inbox: &mut Inbox) -> bool {
    inbox.waiting().iter().any(|incoming| {
        matches!(incoming, Incoming::Message(Message::Notification(note))
            if Notice::from(note.method.as_str()) == Notice::CancelRequest
                && from_value(note.params["id"].clone()).is_ok_and(|other: RequestId| other == *id))
    })
}

/// Every name is watched, since an included file may have any, and a folder may be renamed.
fn request_to_watch_files() -> serde_json::Result<Request> {
    let watchers = vec![lsp::FileSystemWatcher {
        glob_pattern: lsp::GlobPattern::Pattern("**/*".to_owned()),
        kind: None,
    }];
    let options = lsp::DidChangeWatchedFilesRegistrationOptions { watchers };
    let id = "watch-files".to_owned();
    let registrations = vec![lsp::Registration {
        id: id.clone(),
        method: Notice::WorkspaceDidChangeWatchedFiles.to_string(),
        register_options: Some(serde_json::to_value(options)?),
    }];
    Ok(Request::new(
        id.into(),
        Method::ClientRegisterCapability.to_string(),
        lsp::RegistrationParams { registrations },
    ))
}
