//! `scanner.rs`: the tokens, the skipping of blanks and comments, and the automaton.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::layout::Layout;
use super::runs::{Runs, byte, pattern};
use super::states::{States, character};
use super::{format, indented, kinds, names, number};
use crate::back::frames;
use crate::middle::automaton::{Accept, Automaton, Context, Dfa, StateId};
use crate::middle::charset::CharSet;
use crate::middle::grammar::{Case, Grammar, Nesting, TokenId};

/// Code written for any automaton cannot be as tidy as code written for one.
const MODULE_START: &str = "\
pub use self::generated::*;

#[allow(dead_code, unreachable_patterns, unused_assignments, unused_mut, unused_parens, unused_variables)]
#[allow(clippy::enum_variant_names, clippy::manual_is_ascii_check, clippy::manual_range_patterns)]
#[allow(clippy::let_and_return, clippy::upper_case_acronyms)]
mod generated {
";

pub fn scanner(grammar: &Grammar, automaton: &Automaton) -> String {
    let names = names::kinds(grammar);
    let layout = Layout::new(&automaton.dfa);
    let mut emitter = Emitter { grammar, automaton, names: &names, runs: Runs::default() };
    let (scan, states, keywords) =
        (emitter.scan(), emitter.automata(&layout), emitter.keyword_methods());
    let (single_bytes, comments, tables) =
        (emitter.single_bytes(), emitter.comments(), emitter.runs.tables());

    let looping = number(layout.looping.len());
    let (rescan_field, rescan_size) = (!layout.looping.is_empty())
        .then(|| (quote!(rescan: Rescan,), quote!(const LOOPING_STATES: usize = #looping;)))
        .unzip();
    let comment_end = emitter.line_ends_are_tokens().then(|| {
        quote! {
            /// The end of the last comment, whose line ends count as tokens.
            comment_end: usize,
        }
    });
    let scanner = quote! {
        /// Splits a text into tokens.
        #[derive(Debug, Clone, Default)]
        pub struct Scanner<'src> {
            text: &'src str,
            /// Where the current token starts, or between tokens, where the last one ended.
            pos: usize,
            unclosed_comment: Option<usize>,
            #comment_end
            #rescan_field
        }

        impl<'src> Scanner<'src> {
            #scan
            #states
            #keywords
        }

        #single_bytes
        #comments
        #rescan_size
        #tables
    };

    let mut parts = vec![format(kinds::kinds(grammar, &names)), format(scanner)];
    let has_variable_context =
        automaton.contexts.iter().any(|context| matches!(context, Context::Variable { .. }));
    let frames = [
        (frames::TOKEN, true),
        (frames::COMMENTS, !grammar.comments.is_empty()),
        (frames::CONTEXT, has_variable_context),
        (frames::RESCAN, !layout.looping.is_empty()),
        (frames::WORDS, true),
        (frames::DECODE, true),
    ];
    parts.extend(
        frames.iter().filter(|(_, needed)| *needed).map(|(frame, _)| frame.replace("\r\n", "\n")),
    );
    format!("#[allow(unused_imports)]\n{MODULE_START}{}}}\n", indented(&parts.join("\n")))
}

struct Emitter<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    names: &'a [Ident],
    runs: Runs,
}

impl Emitter<'_> {
    /// Where line ends are not ignored, a comment does not hide them. That is Coco/R's rule too.
    fn line_ends_are_tokens(&self) -> bool {
        !self.grammar.comments.is_empty() && !self.grammar.ignored.contains('\n')
    }

    /// Most tokens are one byte after a few blanks. That path is kept apart, so that the parser
    /// can take it without the cost of entering the automaton.
    fn scan(&mut self) -> TokenStream {
        let blanks = self.runs.class(&self.grammar.ignored.intersection(&CharSet::ascii()));
        let in_comment = self.line_ends_are_tokens().then(|| {
            quote!(if self.pos < self.comment_end {
                return None;
            })
        });
        let skips = self.skips();
        let skips = (!skips.is_empty()).then(
            || quote!(let bytes = self.text.as_bytes(); loop { let pos = self.pos; #skips break; }),
        );
        quote! {
            /// The next token or pragma. After the last, `Kind::Eof` again and again.
            #[inline]
            pub fn scan(&mut self) -> Token<'src> {
                self.scan_short().unwrap_or_else(|| self.scan_long())
            }

            /// Skips blanks, and takes a token of one byte. If there is none, `scan_long` goes on.
            #[inline(always)]
            pub(crate) fn scan_short(&mut self) -> Option<Token<'src>> {
                #in_comment
                self.skip_blanks(self.pos);
                let kind = SINGLE_BYTES[usize::from(*self.text.as_bytes().get(self.pos)?)];
                if kind == INVALID {
                    return None;
                }
                Some(self.token((kind, self.pos + 1)))
            }

            #[inline(always)]
            pub(crate) fn scan_long(&mut self) -> Token<'src> {
                #skips
                let longest = self.state_0(self.pos);
                self.token(longest)
            }

            #[inline(always)]
            fn skip_blanks(&mut self, mut pos: usize) {
                while self.text.as_bytes().get(pos).is_some_and(|&byte| #blanks.contains(byte)) {
                    pos += 1;
                }
                self.pos = pos;
            }
        }
    }

    /// A test for each thing but ASCII blanks that can lie between tokens.
    fn skips(&self) -> TokenStream {
        let mut skips = TokenStream::new();
        let mut pass_comment = quote!(self.skip_blanks(end););
        if self.line_ends_are_tokens() {
            let line_end = &self.names[self.automaton.line_end(self.grammar).0];
            pass_comment = quote!(self.comment_end = end;);
            skips.extend(quote! {
                if pos < self.comment_end {
                    if let Some(offset) = self.text[pos..self.comment_end].find('\n') {
                        self.pos += offset;
                        return self.token((Kind::#line_end, self.pos + 1));
                    }
                    self.skip_blanks(self.comment_end);
                    continue;
                }
            });
        }
        let others = self.grammar.ignored.scalar_values().minus(&CharSet::ascii());
        if !others.is_empty() {
            let others = pattern(&others, character);
            skips.extend(quote! {
                if let c @ (#others) = self.char_at(pos) {
                    self.skip_blanks(pos + c.len_utf8());
                    continue;
                }
            });
        }
        for comment in
            (0..self.grammar.comments.len()).map(|index| format_ident!("COMMENT_{index}"))
        {
            skips.extend(quote! {
                if stands_at(bytes, pos, #comment.open) {
                    let Some(end) = #comment.end(bytes, pos) else { return self.unclosed() };
                    #pass_comment
                    continue;
                }
            });
        }
        skips
    }

    fn single_bytes(&self) -> TokenStream {
        let (dfa, comments) = (&self.automaton.dfa, &self.grammar.comments);
        let opens_comment = |c: char| {
            comments.iter().any(|comment| {
                comment.open.starts_with(|first: char| first.eq_ignore_ascii_case(&c))
            })
        };
        let entries = ('\0'..='\x7F').filter(|&c| !opens_comment(c)).filter_map(|c| {
            let state = &dfa.states[dfa.step(StateId::START, c)?.0];
            let accept =
                state.accept.filter(|accept| accept.context.is_none() && state.edges.is_empty())?;
            let token = self.automaton.classify(accept.token, &c.to_string(), self.grammar);
            let (index, kind) = (byte(c.into()), &self.names[token.0]);
            Some(quote!(kinds[#index as usize] = Kind::#kind;))
        });
        quote! {
            /// The tokens of one byte with which no longer token and no comment starts.
            static SINGLE_BYTES: [Kind; 256] = {
                let mut kinds = [INVALID; 256];
                #(#entries)*
                kinds
            };
        }
    }

    fn comments(&self) -> TokenStream {
        let constants = self.grammar.comments.iter().enumerate().map(|(index, comment)| {
            let name = format_ident!("COMMENT_{index}");
            let [open, close] =
                [&comment.open, &comment.close].map(|text| Literal::byte_string(text.as_bytes()));
            let nested = comment.nesting == Nesting::Nested;
            quote!(const #name: Comment = Comment { open: #open, close: #close, nested: #nested };)
        });
        let ignore_case = self.grammar.case == Case::Ignored;
        quote!(const IGNORE_CASE: bool = #ignore_case; #(#constants)*)
    }

    fn automata(&mut self, layout: &Layout) -> TokenStream {
        let (automaton, names) = (self.automaton, self.names);
        let accept = |accept| token_match(accept, automaton, names);
        let mut methods = States {
            dfa: &automaton.dfa,
            layout,
            prefix: "state",
            accept: &accept,
            runs: &mut self.runs,
        }
        .methods();
        for (index, context) in automaton.contexts.iter().enumerate() {
            if let Context::Variable { head, context } = context {
                methods.extend(self.part_of_token(head, &format!("head_{index}")));
                methods.extend(self.part_of_token(context, &format!("context_{index}")));
            }
        }
        methods
    }

    fn part_of_token(&mut self, dfa: &Dfa, prefix: &str) -> TokenStream {
        let accept = |accept: Accept| {
            let kind = &self.names[accept.token.0];
            quote!((Kind::#kind, pos))
        };
        States {
            dfa,
            layout: &Layout::without_rescan(dfa),
            prefix,
            accept: &accept,
            runs: &mut self.runs,
        }
        .methods()
    }

    /// rustc turns a match on bytes into a switch on the length and then on each byte.
    fn keyword_methods(&self) -> TokenStream {
        let method = |(class, keywords): (&TokenId, &Vec<(String, TokenId)>)| {
            let (name, class) = (keyword_method(*class), &self.names[class.0]);
            let patterns = keywords.iter().map(|(text, _)| self.keyword_pattern(text));
            let kinds = keywords.iter().map(|(_, token)| &self.names[token.0]);
            quote! {
                #[inline]
                fn #name(&self, end: usize) -> Match {
                    let kind = match &self.text.as_bytes()[self.pos..end] {
                        #(#patterns => Kind::#kinds,)*
                        _ => Kind::#class,
                    };
                    (kind, end)
                }
            }
        };
        self.automaton.keywords.iter().map(method).collect()
    }

    fn keyword_pattern(&self, text: &str) -> TokenStream {
        let cases = text.chars().map(|c| self.grammar.folding.widen(CharSet::single(c.into())));
        match self.grammar.case {
            Case::Sensitive => {
                let bytes = Literal::byte_string(text.as_bytes());
                quote!(#bytes)
            }
            Case::Ignored if text.is_ascii() => {
                let letters = cases.map(|set| pattern(&set, byte));
                quote!([#(#letters),*])
            }
            Case::Ignored => {
                let letters = cases.map(|set| pattern(&set, character));
                quote! {
                    _ if {
                        let mut chars = self.text[self.pos..end].chars();
                        #(matches!(chars.next(), Some(#letters)) &&)* chars.next().is_none()
                    }
                }
            }
        }
    }
}

fn keyword_method(class: TokenId) -> Ident {
    format_ident!("literal_or_class_{}", class.0)
}

fn token_match(accept: Accept, automaton: &Automaton, names: &[Ident]) -> TokenStream {
    let end = match accept.context.map(|context| (context.0, &automaton.contexts[context.0])) {
        None | Some((_, Context::Bytes(0))) => quote!(pos),
        Some((_, Context::Bytes(bytes))) => {
            let bytes = number(*bytes);
            quote!(pos - #bytes)
        }
        Some((index, Context::Variable { .. })) => {
            let (head, context) =
                (format_ident!("head_{index}_0"), format_ident!("context_{index}_0"));
            quote!(self.without_context(pos, Self::#head, Self::#context))
        }
    };
    let (method, kind) = (keyword_method(accept.token), &names[accept.token.0]);
    match automaton.keywords.contains_key(&accept.token) {
        true => quote!(self.#method(#end)),
        false => quote!((Kind::#kind, #end)),
    }
}
