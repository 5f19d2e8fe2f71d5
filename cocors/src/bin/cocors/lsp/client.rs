//! What the client has said that it understands.

use serde_json::Value;

use super::text::Units;

/// The capabilities stay JSON, so that one odd entry does not spoil the rest.
#[derive(Default)]
pub struct Client(pub Value);

impl Client {
    fn of_documents(&self, feature: &str) -> &Value {
        &self.0["textDocument"][feature]
    }

    pub fn units(&self) -> Units {
        Units::agreed(&self.0["general"]["positionEncodings"])
    }

    pub fn refreshes_colours(&self) -> bool {
        self.0["workspace"]["semanticTokens"]["refreshSupport"] == true
    }

    pub fn prepares_renames(&self) -> bool {
        self.of_documents("rename")["prepareSupport"] == true
    }

    pub fn nests_symbols(&self) -> bool {
        self.of_documents("documentSymbol")["hierarchicalDocumentSymbolSupport"] == true
    }

    /// Without a list of its own, a client knows the kinds of the protocol's first version.
    pub fn knows_symbol_kind(&self, kind: &Value) -> bool {
        knows(&self.of_documents("documentSymbol")["symbolKind"], kind)
    }

    pub fn knows_completion_kind(&self, kind: &Value) -> bool {
        knows(&self.of_documents("completion")["completionItemKind"], kind)
    }

    /// One that names no format gets Markdown, which can be read either way.
    pub fn shows_markdown(&self) -> bool {
        let formats = self.of_documents("hover")["contentFormat"].as_array();
        formats.is_none_or(|formats| formats.iter().any(|format| format == "markdown"))
    }

    pub fn fixes(&self) -> Fixes {
        let actions = self.of_documents("codeAction");
        if actions["codeActionLiteralSupport"].is_object() {
            Fixes::Actions { can_prefer: actions["isPreferredSupport"] == true }
        } else if self.0["workspace"]["applyEdit"] == true {
            Fixes::Commands
        } else {
            Fixes::None
        }
    }
}

/// The form in which a client takes quick fixes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixes {
    /// Each holds its edit.
    Actions {
        can_prefer: bool,
    },
    /// It sends the chosen one back, and is then asked to make the edit.
    Commands,
    None,
}

fn knows(kinds: &Value, kind: &Value) -> bool {
    const LAST_OF_FIRST_VERSION: u64 = 18;
    // A client with a list promises to bear the kinds that are not in it, too.
    kinds["valueSet"].is_array() || kind.as_u64() <= Some(LAST_OF_FIRST_VERSION)
}
