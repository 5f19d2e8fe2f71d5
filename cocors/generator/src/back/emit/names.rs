//! Chooses the names in generated code, so that none clashes with another, with a name in the
//! grammar's own code, or with a keyword.

use std::collections::HashSet;

use proc_macro2::Ident;
use quote::format_ident;

use crate::middle::grammar::{Definition, Grammar};

/// Names that are taken in one namespace.
#[derive(Debug, Clone, Default)]
pub struct Namespace(HashSet<String>);

impl Namespace {
    pub fn of<S: Into<String>>(taken: impl IntoIterator<Item = S>) -> Self {
        Self(taken.into_iter().map(Into::into).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// Takes `wanted`, with a number after it if that is needed.
    pub fn fresh(&mut self, wanted: &str) -> Ident {
        let mut name = wanted.to_owned();
        // Numbering from 2 each time would be quadratic when many names clash.
        let mut numbers = (2..10).chain(self.0.len()..);
        while !self.0.insert(name.clone()) {
            name = format!("{wanted}{}", numbers.next().unwrap_or_default());
        }
        format_ident!("{name}")
    }
}

/// The variants of `Kind`, indexed by token. A declared name goes before one that is made up.
pub fn kinds(grammar: &Grammar) -> Vec<Ident> {
    let mut order: Vec<_> = grammar.token_ids().collect();
    order.sort_by_key(|&token| (grammar[token].name.is_none(), token != grammar.invalid));
    let mut taken = Namespace::of(["Self", "ALL"]);
    let mut named: Vec<_> = (order.into_iter())
        .map(|token| {
            let wanted = match (&grammar[token].name, &grammar[token].definition) {
                (Some(name), _) => camel_case(name),
                (None, Definition::Literal(text)) => literal_name(text),
                (None, _) => "Invalid".into(),
            };
            let starts_well = wanted.starts_with(|c: char| c.is_ascii_alphabetic());
            (token, taken.fresh(&if starts_well { wanted } else { format!("Token{wanted}") }))
        })
        .collect();
    named.sort();
    named.into_iter().map(|(_, name)| name).collect()
}

/// The words of `charConst`, `char_const` or `CHAR_CONST`, in small letters.
/// A character outside ASCII becomes its code, as not all of them are allowed in Rust's names.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = '_';
    let mut chars = name.chars().peekable();
    while let Some(c) = chars.next() {
        let before_small = chars.peek().is_some_and(char::is_ascii_lowercase);
        if c == '_' || c.is_ascii_uppercase() && (!previous.is_ascii_uppercase() || before_small) {
            words.push(String::new());
        }
        let last = words.len() - 1;
        match c {
            '_' => {}
            _ if c.is_ascii() => words[last].push(c.to_ascii_lowercase()),
            _ => words[last] += &format!("u{:x}", u32::from(c)),
        }
        previous = c;
    }
    words.retain(|word| !word.is_empty());
    words
}

pub fn camel_case(name: &str) -> String {
    words(name).iter().map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// Never empty.
pub fn snake_case(name: &str) -> String {
    Some(words(name).join("_")).filter(|name| !name.is_empty()).unwrap_or("unnamed".into())
}

/// `while` is `While`, and `+=` is `PlusEq`.
fn literal_name(text: &str) -> String {
    let (mut name, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let word = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let joins_words =
            first == '_' && !name.is_empty() && rest[1..].starts_with(char::is_alphanumeric);
        match word {
            "" if joins_words => {}
            "" => name += &sign_name(first),
            _ => name += &camel_case(word),
        }
        rest = &rest[word.len().max(first.len_utf8())..];
    }
    name
}

fn sign_name(sign: char) -> String {
    const SIGNS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \t\n\r";
    const NAMES: [&str; 36] = [
        "Bang",
        "Quote",
        "Hash",
        "Dollar",
        "Percent",
        "Amp",
        "Apostrophe",
        "LParen",
        "RParen",
        "Star",
        "Plus",
        "Comma",
        "Minus",
        "Dot",
        "Slash",
        "Colon",
        "Semicolon",
        "Lt",
        "Eq",
        "Gt",
        "Question",
        "At",
        "LBracket",
        "Backslash",
        "RBracket",
        "Caret",
        "Underscore",
        "Backtick",
        "LBrace",
        "Pipe",
        "RBrace",
        "Tilde",
        "Space",
        "Tab",
        "Newline",
        "Return",
    ];
    SIGNS.find(sign).map_or(format!("U{:x}", u32::from(sign)), |index| NAMES[index].into())
}

/// Whether a variable of this name must be written `r#name`.
pub fn needs_raw_prefix(name: &str) -> bool {
    let never_raw = matches!(name, "_" | "self" | "Self" | "super" | "crate" | "true" | "false");
    let is_word = name.chars().all(|c| c.is_ascii_lowercase());
    is_word && !never_raw && (name == "gen" || syn::parse_str::<syn::Ident>(name).is_err())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_readable() {
        assert_eq!(
            ["charConst", "T_IDENT", "XMLName"].map(camel_case),
            ["CharConst", "TIdent", "XmlName"]
        );
        assert_eq!(
            ["+=", "end_if", "#if", "→"].map(literal_name),
            ["PlusEq", "EndIf", "HashIf", "U2192"]
        );
        assert_eq!(snake_case("ConstDecl"), "const_decl");
    }
}
