//! Collects a grammar's declarations, one on each line, and sorts them into their sections.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use crate::scanner::{Kind, Scanner};

/// In the order of an outline, which a grammar need not keep.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Start,
    Case,
    Characters,
    Tokens,
    Pragmas,
    Comments,
    Ignored,
    Productions,
}

pub struct Outline<'src> {
    /// The `@mode` that the next declaration stands under.
    pub mode: Option<&'src str>,
    source: &'src str,
    sections: BTreeMap<Section, String>,
    last_modes: BTreeMap<Section, &'src str>,
    /// The stretches that are not shown token by token: for each start, the end and what is shown.
    exceptions: HashMap<usize, (usize, Option<&'src str>)>,
}

impl<'src> Outline<'src> {
    pub fn new(source: &'src str) -> Self {
        let sections = BTreeMap::from([
            (Section::Characters, "CHARACTERS\n".into()),
            (Section::Tokens, "TOKENS\n".into()),
            (Section::Pragmas, "PRAGMAS\n".into()),
            (Section::Productions, "PRODUCTIONS\n".into()),
        ]);
        Self {
            mode: None,
            source,
            sections,
            last_modes: BTreeMap::new(),
            exceptions: HashMap::new(),
        }
    }

    pub fn hide(&mut self, span: Range<usize>) {
        self.exceptions.insert(span.start, (span.end, None));
    }

    pub fn keep_as_one_word(&mut self, span: Range<usize>) {
        self.exceptions.insert(span.start, (span.end, Some(&self.source[span])));
    }

    /// Adds a declaration: its tokens, with one blank between them.
    pub fn add(&mut self, section: Section, span: Range<usize>) {
        let mut scanner = Scanner::new(&self.source[span.clone()]);
        let tokens = std::iter::repeat_with(|| scanner.scan());
        let (mut words, mut done) = (Vec::new(), span.start);
        for token in tokens.take_while(|token| token.kind != Kind::Eof) {
            let pos = span.start + token.pos;
            if pos >= done && token.kind != Kind::Directive {
                let (end, word) = self.exceptions.remove(&pos).unwrap_or((pos, Some(token.val)));
                words.extend(word);
                done = end;
            }
        }
        self.add_line(section, &words.join(" "));
    }

    pub fn add_soft_keyword(&mut self, keyword: &str) {
        self.add_line(Section::Tokens, &format!("@soft {keyword} ."));
    }

    pub fn ignore_case(&mut self) {
        self.sections.insert(Section::Case, "IGNORECASE\n".into());
    }

    pub fn finish(self) -> String {
        self.sections.into_values().collect()
    }

    fn add_line(&mut self, section: Section, line: &str) {
        let text = self.sections.entry(section).or_default();
        let mode = self.mode.unwrap_or("main");
        if matches!(section, Section::Tokens | Section::Pragmas)
            && self.last_modes.insert(section, mode).unwrap_or("main") != mode
        {
            text.extend(["@mode ", mode, "\n"]);
        }
        text.extend([line, "\n"]);
    }
}
