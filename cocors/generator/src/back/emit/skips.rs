//! The scanner's way to the next token: past blanks and comments, and then into the automaton.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::matches::Matches;
use super::runs::byte;
use crate::middle::automaton::{End, StateId};
use crate::middle::charset::CharSet;
use crate::middle::grammar::{Case, Grammar, Nesting};

/// Where line ends are not ignored, a comment does not hide them. That is Coco/R's rule too.
pub fn line_ends_are_tokens(grammar: &Grammar) -> bool {
    !grammar.comments.is_empty() && !grammar.ignored.contains('\n')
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

    let blanks = grammar.ignored.intersection(&CharSet::ascii());
    let blanks = (!blanks.is_empty()).then(|| matches.methods.runs.class(&blanks, "blank"));
    let skip_blanks = blanks.map(|blanks| {
        quote! {
            while self.input.text.as_bytes().get(pos).is_some_and(|&byte| #blanks.contains(byte)) {
                pos += 1;
            }
        }
    });
    let (longest, close, switch) = (matches.longest(), matches.close(), matches.switch());
    let skips = skips(matches, in_other_mode.as_ref());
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
            Some((kind, self.input.pos + 1))
        }

        #[inline(always)]
        fn scan_long(&mut self) -> Match {
            #skips
            let longest = #longest;
            self.completed(longest)
        }

        /// Like `scan`, for many callers. The match comes back in registers, and so stays there.
        #[inline(always)]
        pub(crate) fn scan_for_parser(&mut self) -> Token<'src> {
            #[inline(never)]
            fn long(scanner: &mut Scanner<'_>, pos: usize) -> Match {
                scanner.input.pos = pos;
                scanner.scan_long()
            }
            let found = self.scan_short().unwrap_or_else(|| long(self, self.input.pos));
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
            found
        }
    }
}

/// A loop with a test for each thing but ASCII blanks that can lie between tokens.
fn skips(matches: &mut Matches, in_other_mode: Option<&TokenStream>) -> Option<TokenStream> {
    let Matches { grammar, automaton, .. } = *matches;
    let mut skips = TokenStream::new();
    let others = grammar.ignored.scalar_values().minus(&CharSet::ascii());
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
                    return self.input.give_up(None);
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
    let entries = ('\0'..='\x7F').filter(|&c| !opens_comment(c)).filter_map(|c| {
        let state = &automaton.main().states[automaton.main().step(StateId::START, c)?.0];
        let accept =
            state.accept.filter(|accept| accept.end == End::Here && state.edges.is_empty())?;
        let token = automaton.classify(accept.token, &c.to_string(), grammar);
        let (index, kind) = (byte(c.into()), &kinds[token.0]);
        grammar[token].switches.is_empty().then(|| quote!(kinds[#index as usize] = Kind::#kind;))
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
