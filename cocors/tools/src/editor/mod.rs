//! What an editor asks about a text: about a [`grammar`], or about a text in the [`language`] that
//! a grammar describes. Places are bytes of the text, at the boundaries of its characters.

pub mod grammar;
pub mod language;
mod losses;

use cocors_generator::front::read::Kind;
use cocors_generator::wording::quoted;
use cocors_kit::{Fix, Span};

pub use self::losses::loses_text;

/// What could be written at a place.
#[derive(Debug, Default)]
pub struct Completions<'a> {
    /// What has been typed of it, and is to be replaced.
    pub typed: Span,
    pub offers: Vec<Offer<'a>>,
}

#[derive(Debug)]
pub struct Offer<'a> {
    pub text: &'a str,
    /// What a name is declared as. `None` for a keyword.
    pub kind: Option<Kind>,
    /// A few words about it.
    pub detail: Option<&'a str>,
}

/// What a menu calls a fix of `text`, such as "Insert `;`".
pub fn title(fix: &Fix, text: &str) -> String {
    let (old, new) = (&text[fix.span.range()], fix.replacement.as_str());
    let shown = |part: &str| quoted(if part.trim().is_empty() { part } else { part.trim() });
    match (old, new) {
        ("", _) => format!("Insert {}", shown(new)),
        (_, "") => format!("Remove {}", shown(old)),
        _ => format!("Replace {} with {}", shown(old), shown(new)),
    }
}
