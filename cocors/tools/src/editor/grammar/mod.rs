//! Answers about a grammar, whatever state it is in.
//!
//! ```
//! use cocors_kit::Source;
//! use cocors_tools::editor::grammar::Document;
//!
//! let text = "COMPILER G PRODUCTIONS G = Item Item. Item = ( 'x'. END G.";
//! let document = Document::new(Source::new("G.atg", text));
//! assert_eq!(document.diagnostics()[0].message, "expected `)`, found `.`");
//! let item = document.name_at(text.find("Item").unwrap()).unwrap();
//! assert_eq!(item.declared().unwrap().start, text.rfind("Item").unwrap());
//! assert_eq!(item.renamed("Part").unwrap().len(), 3);
//! ```

mod completion;
mod hover;
mod index;
mod names;
mod words;

use std::cell::OnceCell;

pub use cocors_generator::front::read::Kind;
use cocors_generator::{Model, Purpose, Warnings};
use cocors_kit::{Diagnostic, Source};

pub use self::hover::{About, Hover, ProductionSets};
pub use self::index::Declaration;
use self::index::Index;
pub use self::names::{BadName, Name};

pub struct Document {
    source: Source,
    model: Option<Model>,
    diagnostics: Vec<Diagnostic>,
    /// Diagnostics do not wait for it.
    index: OnceCell<Index>,
}

impl Document {
    pub fn new(source: Source) -> Self {
        let (model, diagnostics) = Model::build(&source, Purpose::Analyse, Warnings::Allowed);
        Self { source, model, diagnostics, index: OnceCell::new() }
    }

    /// `None` if the grammar has errors.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// Those of `cocors check`.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// In the order of the text.
    pub fn declarations(&self) -> &[Declaration] {
        &self.index().declarations
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::of(&self.source))
    }
}
