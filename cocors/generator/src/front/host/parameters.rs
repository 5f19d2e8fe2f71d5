//! Holds the parser's lifetimes and parameters against each other and against its fields.
//! rustc would find the same faults, but in generated code.

use std::collections::{HashMap, HashSet};

use cocors_kit::{Diagnostic, Source};
use nom::Offset;

use crate::front::read::host_text::{Piece, pieces};
use crate::middle::code::{HostCode, Initial};

pub fn check(code: &HostCode, source: &Source) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    let parameters = || code.fields.iter().filter(|field| field.initial == Initial::Parameter);
    let lifetimes = || code.lifetimes.iter().map(|lifetime| lifetime.name);

    let mut declared = HashMap::new();
    let unconditional = code.fields.iter().filter(|field| field.conditions.is_empty());
    let fields = unconditional.map(|field| (field.name, field.initial == Initial::Parameter));
    for (span, is_in_heading) in lifetimes().map(|name| (name, true)).chain(fields) {
        let name = source.slice(span);
        if let Some(&first) = declared.get(name) {
            let error = Diagnostic::error(span, format!("`{name}` is declared twice"));
            faults.push(error.related(first, "first declared here").help("rename one of them"));
        } else if is_in_heading {
            declared.insert(name, span);
        }
    }

    let types = code.fields.iter().map(|field| source.slice(field.ty));
    let used: HashSet<_> = types.flat_map(|ty| borrows(ty, &[])).collect();
    for span in lifetimes().filter(|&span| !used.contains(source.slice(span))) {
        let message = format!("no parameter or field uses the lifetime `{}`", source.slice(span));
        let help = "remove it, or if only attributes need it, add a field of type `core::marker::PhantomData<&'a ()>`";
        faults.push(Diagnostic::error(span, message).help(help.replace("'a", source.slice(span))));
    }

    // Functions and macros have their own rules for lifetimes, and `;` starts an expression.
    let ends = ["fn", "Fn", "FnMut", "FnOnce", "for", "!", ";", "{"];
    let usual = lifetimes().next().map_or("'src", |name| source.slice(name));
    for borrow in parameters().flat_map(|field| borrows(source.slice(field.ty), &ends)) {
        let span = source.span_of(borrow);
        if borrow == "&" {
            let error = Diagnostic::error(span, "this reference needs a lifetime");
            let help = format!("the parser keeps it in a field, so write `&{usual}`");
            faults.push(error.help(help).fix(span, format!("&{usual} ")));
        } else if !matches!(borrow, "'src" | "'static") && !declared.contains_key(borrow) {
            let error = Diagnostic::error(span, format!("the lifetime `{borrow}` is not declared"));
            faults.push(error.help("declare it after the grammar's name, as in `COMPILER G<'a>`"));
        }
    }
    faults
}

/// The lifetimes in a type, and each `&` that has none, up to the first of the `ends`.
fn borrows<'t>(ty: &'t str, ends: &[&str]) -> Vec<&'t str> {
    let words = pieces(ty).filter(|(_, piece)| !matches!(piece, Piece::Blank | Piece::Comment));
    let words: Vec<_> = words.map(|(text, _)| text).collect();
    let pairs = words.windows(2).take_while(|pair| !ends.contains(&pair[0]));
    let borrow = |pair: &[&'t str]| match *pair {
        ["'", name] => ty.get(ty.offset(pair[0])..ty.offset(name) + name.len()),
        ["&", next] if next != "'" => Some(pair[0]),
        _ => None,
    };
    pairs.filter_map(borrow).collect()
}
