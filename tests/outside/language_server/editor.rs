//! Plays the editor's part in the protocol.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

pub struct Editor {
    server: Child,
    output: BufReader<ChildStdout>,
    last_id: u32,
    texts: HashMap<String, String>,
    /// All that the server has sent, apart from the replies that were waited for.
    pub heard: Vec<Value>,
}

pub fn uri(sandbox: &Sandbox, name: &str) -> String {
    let path = sandbox.path(name).display().to_string().replace('\\', "/");
    format!("file:///{}", path.trim_start_matches('/'))
}

pub fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

/// The line and column of the `^` in a text, and the text without it.
pub fn cursor_in(marked: &str) -> (u32, u32, String) {
    let (before, after) = marked.split_once('^').unwrap();
    let line = before.matches('\n').count();
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    (line as u32, column as u32, format!("{before}{after}"))
}

/// The text after a list of edits, which is null if there are none.
pub fn edited(text: &str, edits: &Value) -> String {
    let mut units: Vec<u16> = text.encode_utf16().collect();
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n');
        let above = lines.take(position["line"].as_u64().unwrap() as usize);
        above.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    for edit in edits.as_array().into_iter().flatten().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

impl Editor {
    pub fn before_initialize(sandbox: &Sandbox) -> Self {
        let mut server = sandbox.command(&["lsp"]).spawn().unwrap();
        Self {
            output: BufReader::new(server.stdout.take().unwrap()),
            server,
            last_id: 0,
            texts: HashMap::new(),
            heard: vec![],
        }
    }

    pub fn with_capabilities(sandbox: &Sandbox, capabilities: Value) -> Self {
        let mut editor = Self::before_initialize(sandbox);
        editor.request("initialize", json!({"capabilities": capabilities}));
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn start(sandbox: &Sandbox) -> Self {
        Self::with_capabilities(sandbox, json!({}))
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let (input, body) = (self.server.stdin.as_mut().unwrap(), body.as_ref());
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        input
            .write_all(&[header.as_bytes(), body].concat())
            .unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    fn receive(&mut self) -> Option<Value> {
        let mut header = String::new();
        self.output.read_line(&mut header).unwrap();
        let length = header.strip_prefix("Content-Length: ")?;
        let mut body = vec![0; length.trim().parse().unwrap()];
        self.output.read_line(&mut header).unwrap();
        self.output.read_exact(&mut body).unwrap();
        Some(serde_json::from_slice(&body).unwrap())
    }

    /// Gives the whole reply.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        let request = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params});
        self.send(request.to_string());
        loop {
            let message = self.receive().expect("the server has gone");
            if message["id"] == id {
                return message;
            }
            self.heard.push(message);
        }
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, uri: &str, line: u32, character: u32) -> Value {
        let reply = self.request(&format!("textDocument/{method}"), at(uri, line, character));
        assert!(reply["error"].is_null(), "{reply}");
        reply["result"].clone()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.texts.insert(uri.to_owned(), text.to_owned());
        let document = json!({"uri": uri, "languageId": "bloks", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn change(&mut self, uri: &str, text: &str) {
        self.texts.insert(uri.to_owned(), text.to_owned());
        let document = json!({"uri": uri, "version": 2});
        let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        self.notify("textDocument/didChange", params);
    }

    pub fn close(&mut self, uri: &str) {
        self.notify(
            "textDocument/didClose",
            json!({"textDocument": {"uri": uri}}),
        );
    }

    pub fn formatted(&mut self, uri: &str) -> String {
        let edits = self.ask("formatting", uri, 0, 0);
        edited(&self.texts[uri], &edits)
    }

    /// The parameters of each message with this method that the server has sent by now.
    pub fn all_heard(&mut self, method: &str) -> Vec<Value> {
        // The server finishes what it owes before it replies.
        self.request("test/nothing", Value::Null);
        let heard = self.heard.iter().filter(|it| it["method"] == method);
        heard.map(|it| it["params"].clone()).collect()
    }

    /// The diagnostics that the editor shows in this buffer.
    #[track_caller]
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let published = self.all_heard("textDocument/publishDiagnostics");
        let last = published.iter().rfind(|it| it["uri"] == uri).unwrap();
        last["diagnostics"].as_array().unwrap().clone()
    }

    /// Says `exit`, hears the rest, and gives the server's exit status.
    pub fn exit(&mut self) -> i32 {
        self.notify("exit", Value::Null);
        while let Some(message) = self.receive() {
            self.heard.push(message);
        }
        self.server.wait().unwrap().code().unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
