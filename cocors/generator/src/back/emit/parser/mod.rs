//! `parser.rs`: the grammar's own items, the `Parser` with its productions, and the runtime.
//!
//! | File | Writes |
//! |---|---|
//! | `interface`, `helpers` | the struct, `new` and `parse`, and the methods for actions |
//! | `methods` | the method of a production |
//! | `statements`, `decisions`, `calls` | its body |
//! | `token_sets` | the tests of the next token |
//! | `views` | `Rule` and the module `syntax`, under `$tree` |
//! | `runtime`, `tables` | the module at the end of the file |
//!
//! `context` holds the names that they share, `inlining` what is inlined, and `splice` carries the
//! grammar's own Rust through.

mod calls;
mod context;
mod decisions;
mod helpers;
mod inlining;
mod interface;
mod methods;
mod runtime;
mod splice;
mod statements;
mod tables;
mod token_sets;
mod views;

use cocors_kit::{Diagnostic, Source, Span};
use proc_macro2::TokenStream;
use quote::quote;

use self::context::Context;
pub use self::splice::Text;
pub use self::views::{check_views, hidden_tree};
use super::format;
use crate::middle::analyse::Sets;
use crate::middle::automaton::Automaton;
use crate::middle::code::HostCode;
use crate::middle::grammar::Grammar;
use crate::middle::plan::{Mode, Plan};
use crate::middle::tree::Shape;

/// A production may be unreachable, or shadowed by an earlier alternative. cocors warns of that.
const MAY_BE_UNUSED: &str = "#[allow(dead_code)]\n";
const ENTRY_LINTS: &str = "#[allow(dead_code, non_snake_case, private_interfaces)]
#[allow(clippy::ptr_arg, clippy::too_many_arguments, clippy::type_complexity)]\n";

/// Errors for the few names that belong to the parser's interface and cannot give way.
pub fn reserved_names(code: &HostCode, source: &Source) -> Vec<Diagnostic> {
    let fields = code.fields.iter().map(|field| field.name);
    let fields = fields.filter(|&name| matches!(source.slice(name), "t" | "la"));
    let methods = code.methods.iter().filter_map(|method| method.name);
    let methods =
        methods.filter(|&name| matches!(source.slice(name), "new" | "parse" | "with_scanner"));
    let error = |name: Span| {
        Diagnostic::error(name, format!("every parser already has `{}`", source.slice(name)))
            .help("choose another name")
    };
    let types = code.module_names.iter().copied().filter(|&name| source.slice(name) == "Parser");
    types.chain(fields).chain(methods).map(error).collect()
}

pub fn parser(
    source: &Source,
    grammar: &Grammar,
    sets: &Sets,
    automaton: &Automaton,
    shape: &Shape,
    mode: Mode,
    header: &str,
) -> Text {
    let no_code = HostCode::default();
    let code = if mode == Mode::Translator { &grammar.code } else { &no_code };
    let plan = Plan::new(grammar, sets, shape, mode, grammar.directives.recovery);
    let cx = Context::new(source, grammar, (sets, automaton, shape), code, mode, &plan);
    let mut file = File { cx, out: Text { text: header.into(), copied: Vec::new() } };

    for &span in &code.preamble {
        file.cx.splices.append_items(span, "", &mut file.out);
        file.out.text.push('\n');
    }
    file.items(interface::definition);
    file.block(ENTRY_LINTS, |file| file.methods(interface::constructors_and_entries));
    file.block(MAY_BE_UNUSED, |file| {
        grammar.production_ids().for_each(|id| file.methods(|cx| methods::production(cx, id)));
        grammar.production_ids().for_each(|id| file.methods(|cx| methods::guard(cx, id)));
        file.methods(methods::pragmas);
    });
    if !code.methods.is_empty() {
        file.block("", |file| {
            for method in &code.methods {
                file.cx.splices.append_items(method.span, "    ", &mut file.out);
                file.out.text.push('\n');
            }
        });
    }
    file.block(MAY_BE_UNUSED, |file| file.methods(helpers::helpers));
    file.items(runtime::connection);
    for constant in std::mem::take(&mut file.cx.sets.constants) {
        file.items(|_| constant);
    }
    let runtime = runtime::module(&file.cx, &file.out.text);
    file.out.text += &runtime;
    file.out
}

struct File<'a> {
    cx: Context<'a>,
    out: Text,
}

impl<'a> File<'a> {
    fn append(&mut self, formatted: &str) {
        self.cx.splices.append(formatted, &mut self.out);
        self.out.text.push('\n');
    }

    fn items(&mut self, items: impl FnOnce(&mut Context<'a>) -> TokenStream) {
        let items = items(&mut self.cx);
        self.append(&format(items));
    }

    /// An `impl Parser`.
    fn block(&mut self, attribute: &str, content: impl FnOnce(&mut Self)) {
        let (generics, parser) = self.cx.parser_type();
        let head = format(quote!(impl #generics #parser {}));
        self.append(&format!("{attribute}{}", head.trim_end().trim_end_matches('}')));
        content(self);
        self.out.text.pop();
        self.out.text += "}\n\n";
    }

    /// Formatting a few methods at a time keeps the syntax trees small for a large grammar.
    fn methods(&mut self, methods: impl FnOnce(&mut Context<'a>) -> TokenStream) {
        let methods = methods(&mut self.cx);
        let formatted = format(quote!(impl Parser { #methods }));
        if let Some(inside) = formatted.strip_prefix("impl Parser {\n") {
            self.append(inside.strip_suffix("}\n").unwrap_or(inside));
        }
    }
}
