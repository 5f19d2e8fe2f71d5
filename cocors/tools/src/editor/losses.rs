//! Tells the fixes that an editor may apply unasked from those that would lose the user's work.

use cocors_kit::{Fix, Span};

use super::language::Colour;

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// Whether `fix` deletes a name, a number or a string from `text`. The `colours` say where its
/// keywords and strings are; without them, each word is a name and quotes mark the strings.
pub fn loses_text(fix: &Fix, text: &str, colours: &[(Span, Colour)]) -> bool {
    let (start, old) = (fix.span.start, &text[fix.span.range()]);
    let first = colours.partition_point(|(span, _)| span.end <= start);
    let touched = || colours[first..].iter().take_while(|(span, _)| span.start < fix.span.end);
    let coloured =
        |colour| touched().filter(move |it| it.1 == colour).map(|(span, _)| span.range());

    let quoted = old.find(QUOTES).zip(old.rfind(QUOTES)).map(|(from, to)| &old[from..=to]);
    let strings = coloured(Colour::String).filter(|_| !old.is_empty()).map(|span| &text[span]);
    if strings.chain(quoted).any(|string| !fix.replacement.contains(string)) {
        return true;
    }
    // A repair of several edits repeats the text between them.
    let mut kept = words(&fix.replacement).map(|(_, word)| word);
    let is_keyword =
        |offset| coloured(Colour::Keyword).any(|span| span.contains(&(start + offset)));
    words(old).any(|(offset, word)| !is_keyword(offset) && !kept.any(|other| other == word))
}

/// The runs of letters, digits and `_`, each with its offset.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let offset = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
    words.filter(|word| !word.is_empty()).map(move |word| (offset(word), word))
}

#[cfg(test)]
mod tests {
    use cocors_kit::Diagnostic;

    use super::*;

    #[test]
    fn only_names_numbers_and_strings_count() {
        let text = r#"end n = 12, "+" [[-]];"#;
        let colours = [((0..3).into(), Colour::Keyword), ((16..21).into(), Colour::String)];
        let loses = |old: &str, new: &str| {
            let span = text.rfind(old).map(|at| at..at + old.len()).unwrap();
            let fix = Diagnostic::error(span.clone(), "").fix(span, new).fix.unwrap();
            loses_text(&fix, text, &colours)
        };
        for (old, new) in [("", "a"), (",", ";"), ("end", ""), ("n = 12,", "; n = 12;")] {
            assert!(!loses(old, new), "{old}");
        }
        for (old, new) in [("n", "end"), ("= 12", "= 0"), ("\"+\"", "\"\""), ("[[-]]", "")] {
            assert!(loses(old, new), "{old}");
        }
    }
}
