//! The scanner's way to the next token: past blanks and comments, and then into the automaton.

use cocors_runtime::scanner::layout::Start;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::matches::Matches;
use super::runs::byte;
use crate::middle::automaton::{End, StateId};
use crate::middle::charset::CharSet;
use crate::middle::grammar::{Case, Grammar, ModeId, Nesting};

/// Where line ends are not ignored, a comment does not hide them. That is Coco/R's rule too.
pub fn line_ends_are_tokens(grammar: &Grammar) -> bool {
    !grammar.comments.is_empty() && !grammar.ignored.contains('\n')
}

/// The blanks that are skipped byte by byte. A line break is none of them if it may be a token.
fn plain_blanks(matches: &Matches) -> CharSet {
    let ascii = matches.grammar.ignored.intersection(&CharSet::ascii());
    match matches.automaton.layout {
        Some(_) => ascii.minus(&['\n', '\r'].map(u32::from).into_iter().collect()),
        None => ascii,
    }
}

/// The statements of `scan` that give the next match as `found`.
pub fn find_next(matches: &Matches) -> TokenStream {
    match matches.automaton.layout {
        None => quote!(let found = self.scan_short().unwrap_or_else(|| self.scan_long());),
        // A parser takes its first token from `scan`, so `scan_for_parser` can do without the test.
        Some(_) => quote! {
            let end = self.input.pos;
            let at_start = self.gaps.layout.last == Kind::Eof;
            let first = if at_start { self.token_in_any_gap(end) } else { None };
            let found = first.or_else(|| self.scan_short()).unwrap_or_else(|| self.scan_long(end));
        },
    }
}

/// A statement that takes note of a token of this `kind`, if later ones depend on it.
fn note(matches: &Matches, kind: TokenStream) -> Option<TokenStream> {
    match matches.automaton.layout {
        Some(_) if !matches.grammar.brackets.is_empty() => {
            Some(quote!(self.gaps.layout.pass(#kind, &LAYOUT);))
        }
        _ => matches.last_token().map(|last| quote!(#last = #kind;)),
    }
}

/// `scan_long`, and what it needs. With a `@line_end` it is told the `end` of the last token.
fn scan_long(matches: &mut Matches, in_other_mode: Option<&TokenStream>) -> TokenStream {
    let (longest, skips) = (matches.longest(), skips(matches, in_other_mode));
    let token = quote!(let longest = #longest; self.completed(longest));
    if matches.automaton.layout.is_none() {
        return quote!(#[inline(always)] fn scan_long(&mut self) -> Match { #skips #token });
    }
    let in_other_mode = in_other_mode.map(|test| quote!(#test ||));
    quote! {
        #[inline(always)]
        fn scan_long(&mut self, end: usize) -> Match {
            let is_token = |&byte: &u8| #in_other_mode LAYOUT.starts[usize::from(byte)] == Start::Token;
            if self.input.text.as_bytes().get(self.input.pos).is_some_and(is_token) {
                return self.scan_token();
            }
            self.scan_after_gap(end)
        }

        #[inline(never)]
        fn scan_after_gap(&mut self, end: usize) -> Match {
            self.layout_token(end).unwrap_or_else(|| self.scan_token())
        }

        #[inline(never)]
        fn scan_token(&mut self) -> Match { #token }

        fn skip_to_token(&mut self) -> Option<Match> { #skips None }
    }
}

/// Most tokens are one byte after a few blanks. That path is kept apart, so that the parser
/// can take it without the cost of entering the automaton.
pub fn scan_methods(matches: &mut Matches) -> TokenStream {
    let grammar = matches.grammar;
    let in_comment =
        line_ends_are_tokens(grammar).then(|| quote!(self.input.pos < self.comment_end));
    let in_other_mode = (grammar.modes.len() > 1).then(|| quote!(self.modes.current != Mode::Main));
    let detours: Vec<_> = in_comment.iter().chain(&in_other_mode).collect();
    let detour = (!detours.is_empty()).then(|| quote!(if #(#detours)||* { return None; }));

    let blanks = plain_blanks(matches);
    let blanks = (!blanks.is_empty()).then(|| matches.methods.runs.class(&blanks, "blank"));
    let skip_blanks = blanks.map(|blanks| {
        quote! {
            while self.input.text.as_bytes().get(pos).is_some_and(|&byte| #blanks.contains(byte)) {
                pos += 1;
            }
        }
    });
    let scan_long = scan_long(matches, in_other_mode.as_ref());
    let (close, switch) = (matches.close(), matches.switch());
    let has_pragmas = grammar.token_ids().any(|token| grammar.is_pragma(token));
    let note_long = note(matches, quote!(found.0))
        .map(|note| if has_pragmas { quote!(if found.0 <= INVALID { #note }) } else { note });
    let note = note(matches, quote!(kind));
    let end = matches.automaton.layout.as_ref().map(|_| quote!(end));
    let (parameter, keep) =
        end.as_ref().map(|end| (quote!(#end: usize), quote!(let #end = self.input.pos;))).unzip();
    quote! {
        /// Skips blanks, and takes a token of one byte. If there is none, `scan_long` goes on.
        #[inline(always)]
        fn scan_short(&mut self) -> Option<Match> {
            #detour
            self.skip_blanks(self.input.pos);
            let kind = SINGLE_BYTES[usize::from(*self.input.text.as_bytes().get(self.input.pos)?)];
            if kind == INVALID {
                return None;
            }
            #note
            Some((kind, self.input.pos + 1))
        }

        #scan_long

        /// Like `scan`, for many callers. The match comes back in registers, and so stays there.
        #[inline(always)]
        pub(crate) fn scan_for_parser(&mut self) -> Token<'src> {
            #[inline(never)]
            fn long(scanner: &mut Scanner<'_>, pos: usize, #parameter) -> Match {
                scanner.input.pos = pos;
                scanner.scan_long(#end)
            }
            #keep
            let found = self.scan_short().unwrap_or_else(|| long(self, self.input.pos, #end));
            self.input.take(found)
        }

        #[inline(always)]
        fn skip_blanks(&mut self, mut pos: usize) {
            #skip_blanks
            self.input.pos = pos;
        }

        #[inline(always)]
        fn completed(&mut self, mut found: Match) -> Match {
            #close
            #switch
            #note_long
            found
        }
    }
}

/// A loop with a test for each thing but ASCII blanks that can lie between tokens.
fn skips(matches: &mut Matches, in_other_mode: Option<&TokenStream>) -> Option<TokenStream> {
    let Matches { grammar, automaton, .. } = *matches;
    let mut skips = TokenStream::new();
    let mut give_up = quote!(self.input.give_up(None));
    let others = grammar.ignored.scalar_values().minus(&CharSet::ascii());
    if automaton.layout.is_some() {
        give_up = quote!(Some(#give_up));
        skips.extend(quote! {
            let is_blank = |&byte: &u8| matches!(LAYOUT.starts[usize::from(byte)], Start::Blank | Start::LineBreak);
            if bytes.get(pos).is_some_and(is_blank) { self.skip_blanks(pos + 1); continue; }
        });
    }
    if !others.is_empty() {
        let blank = matches.methods.runs.characters(&others, "blank");
        skips.extend(quote! {
            match self.input.char_at(pos) {
                #blank => { self.skip_blanks(pos + c.len_utf8()); continue; }
                _ => {}
            }
        });
    }
    let pass_comment = match line_ends_are_tokens(grammar) {
        true => quote!(self.comment_end = end;),
        false => quote!(self.skip_blanks(end);),
    };
    let openers = automaton.openers.as_ref().map(|dfa| matches.plain(dfa, "longest_opener"));
    for (index, comment) in grammar.comments.iter().enumerate() {
        let name = format_ident!("COMMENT_{index}");
        // That automaton gives `Eof` for a comment.
        let wins =
            automaton.rivals_of(comment).map(|_| quote!(&& self.#openers(pos).0 == Kind::Eof));
        skips.extend(quote! {
            if #name.opens_at(bytes, pos) #wins {
                let Some(end) = #name.end(bytes, pos) else {
                    return #give_up;
                };
                #pass_comment
                continue;
            }
        });
    }
    let rest_of_comment = line_ends_are_tokens(grammar).then(|| {
        let line_end = &matches.kinds[automaton.line_end(grammar).0];
        let leave = in_other_mode
            .map(|test| quote!(if #test { self.input.pos = self.comment_end; break; }));
        quote! {
            if pos < self.comment_end {
                if let Some(offset) = self.input.text[pos..self.comment_end].find('\n') {
                    self.input.pos += offset;
                    return self.completed((Kind::#line_end, self.input.pos + 1));
                }
                #leave
                self.skip_blanks(self.comment_end);
                continue;
            }
        }
    });
    let leave = in_other_mode.map(|test| quote!(if #test { break; }));
    (!skips.is_empty()).then(|| {
        quote! {
            let bytes = self.input.text.as_bytes();
            loop { let pos = self.input.pos; #rest_of_comment #leave #skips break; }
        }
    })
}

/// The table and the comments that the methods name.
pub fn constants(&Matches { grammar, automaton, kinds, .. }: &Matches) -> TokenStream {
    let opens_comment = |c: char| {
        let is_same = |first: char| first.eq_ignore_ascii_case(&c);
        grammar.comments.iter().any(|comment| comment.open.starts_with(is_same))
    };
    let has_neighbours = automaton.layout.is_some() || !automaton.conditionals.is_empty();
    let depends_on_place = |c: char| {
        automaton.layout.as_ref().is_some_and(|rules| rules.starts[c as usize] != Start::Token)
            || automaton
                .conditionals
                .iter()
                .any(|it| it.mode == ModeId::MAIN && it.firsts.contains(c))
    };
    let entries =
        ('\0'..='\x7F').filter(|&c| !opens_comment(c) && !depends_on_place(c)).filter_map(|c| {
            let state = &automaton.main().states[automaton.main().step(StateId::START, c)?.0];
            let accept =
                state.accept.filter(|accept| accept.end == End::Here && state.edges.is_empty())?;
            let token = automaton.classify(accept.token, &c.to_string(), grammar);
            let (index, kind) = (byte(c.into()), &kinds[token.0]);
            let is_plain =
                grammar[token].switches.is_empty() && !(has_neighbours && grammar.is_pragma(token));
            is_plain.then(|| quote!(kinds[#index as usize] = Kind::#kind;))
        });
    let comments = grammar.comments.iter().enumerate().map(|(index, comment)| {
        let name = format_ident!("COMMENT_{index}");
        let [open, close] =
            [&comment.open, &comment.close].map(|text| Literal::byte_string(text.as_bytes()));
        let (nested, ignore_case) =
            (comment.nesting == Nesting::Nested, grammar.case == Case::Ignored);
        quote! {
            const #name: Comment<'_> =
                Comment { open: #open, close: #close, nested: #nested, ignore_case: #ignore_case };
        }
    });
    quote! {
        /// The tokens of one byte that need no automaton: nothing longer starts with them.
        static SINGLE_BYTES: [Kind; 256] = {
            let mut kinds = [INVALID; 256];
            #(#entries)*
            kinds
        };

        #(#comments)*
    }
}
