//! The words of the grammar language: where each can stand, and what it means.

use cocors_generator::front::read::Section::{
    self, Characters, End, Head, Pragmas, Productions, Skipped, Tokens,
};

pub struct Word {
    pub text: &'static str,
    pub sections: &'static [Section],
    pub meaning: &'static str,
}

const fn word(text: &'static str, sections: &'static [Section], meaning: &'static str) -> Word {
    Word { text, sections, meaning }
}

const SCANNER: &[Section] = &[Head, Characters, Tokens, Pragmas, Skipped];
const TOKENS: &[Section] = &[Tokens, Pragmas];
const PARSER: &[Section] = &[Productions];
const ANYWHERE: &[Section] = &[Head, Characters, Tokens, Pragmas, Skipped, Productions, End];

#[rustfmt::skip]
pub const WORDS: &[Word] = &[
    word("COMPILER", &[Head], "Names the grammar and its start symbol."),
    word("IGNORECASE", SCANNER, "Upper and lower case are the same to the scanner."),
    word("CHARACTERS", SCANNER, "Declares the character sets that tokens are made of."),
    word("TOKENS", SCANNER, "Declares the tokens that are more than a string in a production."),
    word("PRAGMAS", SCANNER, "Declares tokens that may stand anywhere, and that the parser skips."),
    word("COMMENTS", SCANNER, "Declares a comment: `COMMENTS FROM \"/*\" TO \"*/\" NESTED`."),
    word("FROM", &[Skipped], "What opens the comment."),
    word("TO", &[Skipped], "What closes the comment."),
    word("NESTED", &[Skipped], "The comment may hold others of its kind."),
    word("IGNORE", SCANNER, "The characters that are skipped between tokens, beside the space."),
    word("CONTEXT", TOKENS, "What must follow the token, without being part of it."),
    word("PRODUCTIONS", SCANNER, "Declares the syntax."),
    word("ANY", &[Characters, Skipped, Productions], "Any character, or any token that no rival takes."),
    word("IF", PARSER, "Takes this alternative if the condition holds, whatever the next token is."),
    word("SYNC", PARSER, "After an error, skips to a token that fits here."),
    word("WEAK", PARSER, "If this token is missing, the parser reports that and goes on."),
    word("END", PARSER, "Ends the grammar, with its name and a full stop."),
    word("@as", &[Tokens, Pragmas, Productions], "Names a token or a production in messages: `@as(\"a name\")`."),
    word("@unicode", &[Characters, Skipped], "The characters of a Unicode property, category or script."),
    word("@fragment", TOKENS, "Declares a part for later definitions, which is no token itself."),
    word("@until", TOKENS, "The token reaches to the first such closer."),
    word("@tag", TOKENS, "Repeats in the closer what it matched in the opener."),
    word("@soft", &[Tokens], "Keywords that are ordinary names wherever the grammar does not offer them."),
    word("@mode", &[Tokens], "Starts the tokens of another mode of the scanner."),
    word("@push", TOKENS, "After this token, the scanner enters a mode."),
    word("@pop", TOKENS, "After this token, the scanner returns to the mode that it came from."),
    word("@after", TOKENS, "The token exists only after one of those listed."),
    word("@not_after", TOKENS, "The token exists only where the one before it is none of those listed."),
    word("@line_end", &[Tokens], "An empty token after the last token of each line."),
    word("@outside", &[Tokens], "There is no `@line_end` between these brackets: `@outside(\"(\" \")\")`."),
    word("@indent", &[Tokens], "An empty token before a line that is indented further than its block."),
    word("@dedent", &[Tokens], "An empty token for each block that a line's indentation closes."),
    word("@entry", PARSER, "This production can read a whole text, through `parse_as_...`."),
    word("@inline", PARSER, "This production makes no node, and leaves its parts to its caller's."),
    word("@node", PARSER, "This alternative makes a kind of node of its own: `@node(Number) number`."),
    word("@left", PARSER, "A level of binary operators that group to the left."),
    word("@right", PARSER, "A level of binary operators that group to the right."),
    word("@none", PARSER, "A level of binary operators that do not chain."),
    word("@prefix", PARSER, "A level of operators that stand before their operand."),
    word("@postfix", PARSER, "A level of operators that stand after their operand."),
    word("@ahead", PARSER, "Takes this alternative only if the next tokens are those listed."),
    word("@joined", PARSER, "In `@ahead`, no text may stand between these two tokens."),
    word("@new_line", PARSER, "Takes this alternative only if a line break lies before the next token."),
    word("@same_line", PARSER, "Takes this alternative only if no line break lies before the next token."),
    word("@when", PARSER, "Takes this alternative only if the next token fits and the condition holds."),
    word("$recovery=auto", ANYWHERE, "The parser repairs its input by itself."),
    word("$lookahead=auto", ANYWHERE, "Where the next token does not decide, the parser reads ahead."),
    word("$tree", ANYWHERE, "The parser builds a syntax tree, with a typed view for each kind of node."),
    word("$skipSpaces=false", ANYWHERE, "The space is a character like any other."),
    word("$checkEOF=false", ANYWHERE, "Text may follow the start symbol."),
    word("$no_std", ANYWHERE, "The generated code needs only `core` and `alloc`."),
];

pub const LABEL: &str = "A label. The view of the node has a method of this name for this part.";
pub const NODE: &str = "A kind of node. It has a variant of `Rule`, and a view in `syntax`.";

pub fn named(text: &str) -> Option<&'static Word> {
    WORDS.iter().find(|word| word.text == text)
}
