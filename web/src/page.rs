//! Fills in the page's template.

use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bloks_engine::Story;
use bloks_engine::syntax::Script;
use bloks_engine::text::printable_line;
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::base85;

const TEMPLATE: &str = include_str!("../page/page.html");
const STYLE: &str = include_str!("../page/page.css");
const RUNTIME: &[u8] = include_bytes!("../built/runtime.wasm.gz");

/// Each comes after those that it imports. They share one scope in the page.
const MODULES: [&str; 10] = [
    include_str!("../built/runtime.js"),
    include_str!("../page/dom.js"),
    include_str!("../page/browser.js"),
    include_str!("../page/text.js"),
    include_str!("../page/prompt.js"),
    include_str!("../page/game.js"),
    include_str!("../page/saves.js"),
    include_str!("../page/settings.js"),
    include_str!("../page/tools.js"),
    include_str!("../page/main.js"),
];

/// The whole page, or `None` for a story that is not in BLOKS.
pub fn page(story: &Story, title: &str) -> Option<String> {
    let metadata = story.metadata();
    let title = printable_line(title);
    let story = story_json(story.script()?, &title);
    let script = script();
    let page = fill(TEMPLATE, |name| match name {
        "title" => as_html(&title),
        "author" => as_html(metadata.author.as_deref().unwrap_or("")),
        "description" => as_html(metadata.description.as_deref().unwrap_or("")),
        "version" => env!("CARGO_PKG_VERSION").to_owned(),
        "policy" => policy(&script),
        "style" => format!("<style>{STYLE}</style>"),
        "story" => story.clone(),
        "runtime" => base85::encode(RUNTIME),
        "runtime-bytes" => RUNTIME.len().to_string(),
        "script" => format!("<script type=\"module\">{script}</script>"),
        _ => unreachable!("the template has no field called {name}"),
    });
    Some(page)
}

/// Replaces each `{{name}}`. It makes one pass, so a title that looks like a field stays text.
fn fill(template: &str, value_of: impl Fn(&str) -> String) -> String {
    let mut page = String::new();
    let mut rest = template;
    while let Some((before, field)) = rest.split_once("{{")
        && let Some((name, after)) = field.split_once("}}")
    {
        page += before;
        page += &value_of(name);
        rest = after;
    }
    page + rest
}

/// Joins the modules into one, since a page that is one file cannot import. Each import must be on
/// one line. Comments and indentation are left out too, for size.
fn script() -> String {
    const LEFT_OUT: [&str; 5] = ["import ", "//", "/*", "* ", "*/"];
    let lines = MODULES
        .iter()
        .flat_map(|module| module.lines())
        .map(str::trim_start);
    let code = lines.filter(|line| !LEFT_OUT.iter().any(|start| line.starts_with(start)));
    code.flat_map(|line| [line, "\n"]).collect()
}

/// Allows the page's own script and style, and no request to anywhere.
fn policy(script: &str) -> String {
    let hash = |text: &str| BASE64_STANDARD.encode(Sha256::digest(text));
    format!(
        "default-src 'none'; script-src 'sha256-{}' 'wasm-unsafe-eval'; style-src 'sha256-{}'; \
         img-src data:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'",
        hash(script),
        hash(STYLE)
    )
}

/// The files go by their paths from the story's folder, which say nothing of the author's disk.
fn story_json(script: &Script, title: &str) -> String {
    let own_name = Path::new(&script.files[0].source.name).file_name();
    let mut paths = script.paths.clone();
    paths[0] = own_name.unwrap_or_default().to_string_lossy().into_owned();
    let texts: Vec<&str> = script.files.iter().map(|file| &*file.source.text).collect();
    let story = json!({"title": title, "paths": paths, "texts": texts});
    // Without a `<`, nothing in it can end the element that holds it.
    story.to_string().replace('<', "\\u003c")
}

/// For an element's text, or an attribute in double quotes.
fn as_html(text: &str) -> String {
    printable_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
}
