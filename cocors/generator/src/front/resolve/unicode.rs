//! The sets that `@unicode(...)` names. The tables are those of the crate regex-syntax.

use regex_syntax::hir::{Class, HirKind};

use super::context::Context;
use crate::middle::charset::{CharRange, CharSet};

/// The names that are suggested for a misspelt one. regex-syntax knows more, but lists none.
const WELL_KNOWN: &str = "\
    Alphabetic Any ASCII ASCII_Hex_Digit Assigned Cased Dash Diacritic Emoji Emoji_Presentation \
    Extended_Pictographic Hex_Digit ID_Continue ID_Start Ideographic Lowercase Math \
    Pattern_Syntax Pattern_White_Space Quotation_Mark Uppercase White_Space XID_Continue XID_Start \
    Letter Cased_Letter Lowercase_Letter Modifier_Letter Other_Letter Titlecase_Letter \
    Uppercase_Letter Mark Enclosing_Mark Nonspacing_Mark Spacing_Mark Number Decimal_Number \
    Letter_Number Other_Number Punctuation Close_Punctuation Connector_Punctuation \
    Dash_Punctuation Final_Punctuation Initial_Punctuation Open_Punctuation Other_Punctuation \
    Symbol Currency_Symbol Math_Symbol Modifier_Symbol Other_Symbol Separator Line_Separator \
    Paragraph_Separator Space_Separator Control Format Private_Use Unassigned \
    Arabic Armenian Bengali Common Cyrillic Devanagari Ethiopic Georgian Greek Gujarati Han Hangul \
    Hebrew Hiragana Kannada Katakana Khmer Latin Malayalam Tamil Telugu Thai Tibetan";

pub fn property(name: &str, cx: &mut Context) -> Option<CharSet> {
    let set = lookup(name);
    if set.is_none() {
        // In `Script=Grek`, the value is the likelier fault.
        let value = name.rsplit('=').next().unwrap_or(name).trim();
        let message = format!("unknown Unicode property `{name}`");
        let help = "name a property, a general category or a script: `XID_Start`, `Lu`, `Greek`";
        cx.unknown(value, WELL_KNOWN.split(' ').filter(|&known| known != value), message, help);
    }
    set
}

fn lookup(name: &str) -> Option<CharSet> {
    match regex_syntax::parse(&format!(r"\p{{{name}}}")).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
            Some(ranges.map(|(first, last)| CharRange { first, last }).collect())
        }
        // A category of one character, such as Line_Separator.
        HirKind::Literal(only) => {
            Some(str::from_utf8(&only.0).ok()?.chars().map(u32::from).collect())
        }
        _ => None,
    }
}
