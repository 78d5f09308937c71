//! Lists what the server can answer, and sends each request to the file that does so.

use gen_lsp_types::{self as lsp, LspRequestMethod as Method, MarkupKind};
use lsp_server::{ErrorCode, Request, ResponseError};
use serde_json::{Value, json};

use super::buffers::Buffers;
use super::document::Document;
use super::positions::offset;
use super::{completion, formatting, hover, navigation, rename};

pub fn capabilities() -> lsp::ServerCapabilities {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::Full),
        save: Some(true.into()),
        ..Default::default()
    };
    let rename = lsp::RenameOptions {
        prepare_provider: Some(true),
        ..Default::default()
    };
    lsp::ServerCapabilities {
        position_encoding: Some(lsp::PositionEncodingKind::UTF16),
        text_document_sync: Some(sync.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: Some(vec!["{".to_owned()]),
            ..Default::default()
        }),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        hover_provider: Some(true.into()),
        rename_provider: Some(rename.into()),
        document_symbol_provider: Some(true.into()),
        document_formatting_provider: Some(true.into()),
        ..Default::default()
    }
}

pub fn answer(
    Request {
        method, mut params, ..
    }: Request,
    buffers: &Buffers,
    hover_markup: &MarkupKind,
) -> Result<Value, ResponseError> {
    let document = |id: lsp::TextDocumentIdentifier| Document::of(&id.uri, buffers);
    let cursor = |place: lsp::TextDocumentPositionParams| {
        let document = document(place.text_document)?;
        let at = offset(document.source(), place.position);
        Some((document, at))
    };
    match method.as_str().into() {
        Method::TextDocumentDefinition => typed::<lsp::DefinitionRequest>(params, |params| {
            let found = cursor(params.text_document_position_params)
                .and_then(|(document, at)| navigation::definition(&document, at));
            Ok(found.map(|location| lsp::Definition::from(location).into()))
        }),
        Method::TextDocumentReferences => {
            fill_in(&mut params, "context", json!({"includeDeclaration": true}));
            typed::<lsp::ReferencesRequest>(params, |params| {
                Ok(
                    cursor(params.text_document_position_params).and_then(|(document, at)| {
                        navigation::references(&document, at, params.context)
                    }),
                )
            })
        }
        Method::TextDocumentCompletion => typed::<lsp::CompletionRequest>(params, |params| {
            Ok(cursor(params.text_document_position_params)
                .map(|(document, at)| completion::items(&document, at).into()))
        }),
        Method::TextDocumentHover => typed::<lsp::HoverRequest>(params, |params| {
            Ok(cursor(params.text_document_position_params)
                .and_then(|(document, at)| hover::hover(&document, at, hover_markup)))
        }),
        Method::TextDocumentPrepareRename => typed::<lsp::PrepareRenameRequest>(params, |params| {
            cursor(params.text_document_position_params)
                .map(|(document, at)| rename::prepare(&document, at).map(Into::into))
                .transpose()
        }),
        Method::TextDocumentRename => typed::<lsp::RenameRequest>(params, |params| {
            cursor(params.text_document_position_params)
                .map(|(document, at)| rename::rename(&document, at, params.new_name.trim()))
                .transpose()
        }),
        Method::TextDocumentDocumentSymbol => {
            typed::<lsp::DocumentSymbolRequest>(params, |params| {
                Ok(document(params.text_document).map(|it| navigation::outline(&it).into()))
            })
        }
        Method::TextDocumentFormatting => {
            // There is one style, so it does not matter what the editor's options are.
            if let Some(params) = params.as_object_mut() {
                params.insert(
                    "options".to_owned(),
                    json!(lsp::FormattingOptions::default()),
                );
            }
            typed::<lsp::DocumentFormattingRequest>(params, |params| {
                Ok(document(params.text_document).and_then(|it| formatting::edits(it.source())))
            })
        }
        _ => Err(error(
            ErrorCode::MethodNotFound,
            format!("bloks does not know {method}"),
        )),
    }
}

/// Holds a request and its result to the protocol's types. An error of `work` is for the author.
fn typed<R: lsp::Request>(
    params: Value,
    work: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Result<Value, ResponseError> {
    let params = serde_json::from_value(params)
        .map_err(|cause| error(ErrorCode::InvalidParams, cause.to_string()))?;
    let result = work(params).map_err(|message| error(ErrorCode::RequestFailed, message))?;
    serde_json::to_value(result).map_err(|cause| error(ErrorCode::InternalError, cause.to_string()))
}

/// Supplies a field that the client has left out.
pub fn fill_in(object: &mut Value, field: &str, default: Value) {
    if let Some(object) = object.as_object_mut() {
        let value = object.entry(field).or_insert(Value::Null);
        if value.is_null() {
            *value = default;
        }
    }
}

pub fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError {
        code: code as i32,
        message: message.into(),
        data: None,
    }
}
