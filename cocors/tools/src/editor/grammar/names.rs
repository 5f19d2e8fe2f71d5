//! The name under the cursor: its declaration, its uses, and a new name for it.

use cocors_generator::front::read::{KEYWORDS, Kind, is_name};
use cocors_generator::front::syntax::{END_TOKEN, MAIN_MODE};
use cocors_kit::Span;

use super::Document;
use super::index::{Declaration, Mention, Space};

/// What every grammar has without a declaration.
const PREDECLARED: [(Space, &str); 2] = [(Space::Symbol, END_TOKEN), (Space::Mode, MAIN_MODE)];

/// A name, or a literal that is a token.
pub struct Name<'a> {
    document: &'a Document,
    mention: Mention,
}

/// Why a rename is refused.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadName {
    #[error("only a name that the grammar declares can be renamed")]
    Fixed,
    #[error("`{0}` is not a name: start with a letter, and use letters, digits and `_`")]
    Malformed(String),
    #[error("`{0}` is a keyword")]
    Keyword(String),
    #[error("`{0}` is already declared")]
    Taken(String),
}

impl Document {
    /// The cursor may also stand just after the name.
    pub fn name_at(&self, offset: usize) -> Option<Name<'_>> {
        let mention = *self.index().mentions.iter().rfind(|it| it.span.start <= offset)?;
        (offset <= mention.span.end).then_some(Name { document: self, mention })
    }
}

impl<'a> Name<'a> {
    pub fn span(&self) -> Span {
        self.mention.span
    }

    /// Each mention, with that in the declaration, in the order of the text.
    pub fn everywhere(&self) -> impl Iterator<Item = Span> {
        self.document.mentions_of(self.key())
    }

    /// The name in the declaration. For `"+"`, that may be the `plus` of `plus = "+".`
    pub fn declared(&self) -> Option<Span> {
        self.declaration().map(|declaration| declaration.name)
    }

    pub fn can_be_renamed(&self) -> bool {
        match self.mention.space {
            Space::Literal => false,
            // These need no declaration.
            Space::Label | Space::Node => true,
            _ => !PREDECLARED.contains(&self.key()) && self.declared().is_some(),
        }
    }

    /// The places in which to write `new`.
    pub fn renamed(&self, new: &str) -> Result<Vec<Span>, BadName> {
        let key = (self.mention.space, new);
        // `IGNORE CASE` means `IGNORECASE` only while no set has that name.
        let is_built_in = PREDECLARED.contains(&key)
            || key == (Space::Part, "CASE") && self.document.mentions_of(key).next().is_some();
        let is_taken = match self.mention.space {
            Space::Label | Space::Node => self.document.mentions_of(key).next().is_some(),
            _ => self.document.declaring(key).is_some(),
        };
        if !self.can_be_renamed() {
            Err(BadName::Fixed)
        } else if KEYWORDS.contains(&new) {
            Err(BadName::Keyword(new.into()))
        } else if !is_name(new) {
            Err(BadName::Malformed(new.into()))
        } else if key != self.key() && (is_built_in || is_taken) {
            Err(BadName::Taken(new.into()))
        } else {
            Ok(self.everywhere().collect())
        }
    }

    pub(super) fn declaration(&self) -> Option<&'a Declaration> {
        self.document.declaring(self.key()).or_else(|| {
            let first =
                self.everywhere().next().filter(|_| self.mention.space == Space::Literal)?;
            let mut tokens =
                self.document.declarations().iter().filter(|it| it.kind == Kind::Token);
            tokens.find(|token| token.whole.range().contains(&first.start))
        })
    }

    pub(super) fn space(&self) -> Space {
        self.mention.space
    }

    fn key(&self) -> (Space, &'a str) {
        self.mention.key(&self.document.source)
    }
}

impl Document {
    fn mentions_of(&self, key: (Space, &str)) -> impl Iterator<Item = Span> {
        let same = self.index().mentions.iter().filter(move |it| it.key(&self.source) == key);
        same.map(|mention| mention.span)
    }

    fn declaring(&self, key: (Space, &str)) -> Option<&Declaration> {
        let name = |it: &Declaration| Mention { space: it.space, span: it.name }.key(&self.source);
        self.declarations().iter().find(|declared| name(declared) == key)
    }
}
