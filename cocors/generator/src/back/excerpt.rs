//! Takes from the runtime's source the parts that one grammar needs.
//!
//! It works on lines. rustfmt has laid the source out, so an item, field, statement or match arm
//! ends at the first line of its own indentation that ends in `;`, `,` or `}`.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use cocors_runtime::sources::Module;

const ONLY_WITH: &str = "// Only with ";
const INLINE: [&str; 2] = ["#[inline]", "#[cfg_attr(not(debug_assertions), inline(always))]"];

/// What a comment like `// Only with @ahead or @soft:` can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    Ahead,
    Aliases,
    Any,
    Comments,
    FirstValues,
    /// Decisions that the machine cannot make, and follows both ways.
    Forks,
    HandWrittenScanner,
    Interpreter,
    /// A `@line_end` that repairs must mind.
    Layout,
    Operators,
    Pragmas,
    Predictions,
    Repair,
    Resolvers,
    Soft,
    /// Soft keywords under `$lookahead=auto`.
    SoftNames,
    Tree,
    WatchedLoops,
    Weak,
}

impl Feature {
    fn named(name: &str) -> Self {
        match name {
            "@ahead" => Self::Ahead,
            "@as" => Self::Aliases,
            "ANY" => Self::Any,
            "comments" => Self::Comments,
            "$tree" => Self::Tree,
            "first values" => Self::FirstValues,
            "forks" => Self::Forks,
            "a hand-written scanner" => Self::HandWrittenScanner,
            "the interpreter" => Self::Interpreter,
            "layout" => Self::Layout,
            "operators" => Self::Operators,
            "pragmas" => Self::Pragmas,
            "$recovery=auto" => Self::Repair,
            "predictions" => Self::Predictions,
            "soft names" => Self::SoftNames,
            "resolvers" => Self::Resolvers,
            "@soft" => Self::Soft,
            "watched loops" => Self::WatchedLoops,
            "WEAK" => Self::Weak,
            _ => unreachable!("the runtime names no feature `{name}`"),
        }
    }
}

pub struct Excerpt {
    modules: Vec<(&'static str, Vec<&'static str>)>,
}

impl Excerpt {
    /// The modules, without the parts for features that the grammar does not have.
    pub fn new(modules: impl Iterator<Item = Module>, features: &[Feature]) -> Self {
        let select = |module: Module| {
            let (lines, mut kept) = (module.text.lines().collect::<Vec<_>>(), Vec::new());
            let mut index = 0;
            while let Some(line) = lines.get(index) {
                index += 1;
                let Some(names) = line.trim_start().strip_prefix(ONLY_WITH) else {
                    kept.push(*line);
                    continue;
                };
                let mut named = names.trim_end_matches(':').split(" or ").map(Feature::named);
                if !named.any(|feature| features.contains(&feature)) {
                    index = end_of(&lines, index);
                }
            }
            (module.name, kept)
        };
        Self { modules: modules.map(select).collect() }
    }

    /// Drops each function and constant that neither the `users` nor the remaining ones name.
    pub fn keep_named_by(&mut self, users: &HashSet<&str>) {
        loop {
            let mut counts = HashMap::<_, usize>::new();
            let lines = self.modules.iter().flat_map(|(_, lines)| lines.iter().copied());
            lines.flat_map(words).for_each(|word| *counts.entry(word).or_default() += 1);
            let is_unused = |name: &str| counts[name] == 1 && !users.contains(name);
            let mut has_dropped = false;
            for (_, lines) in &mut self.modules {
                for (name, extent) in definitions(lines).into_iter().rev() {
                    has_dropped |= is_unused(name) && lines.drain(extent).count() > 0;
                }
            }
            if !has_dropped {
                return;
            }
        }
    }

    /// Keeps the functions that the `users` name from being inlined into them.
    pub fn keep_out_of_line(&mut self, users: &HashSet<&str>) {
        for (_, lines) in &mut self.modules {
            let used = definitions(lines).into_iter().filter(|(name, _)| users.contains(name));
            for line in used.flat_map(|(_, extent)| extent).collect::<Vec<_>>() {
                if INLINE.contains(&lines[line].trim_start()) {
                    let is_method = indentation(lines[line]) > 0;
                    lines[line] =
                        if is_method { "    #[inline(never)]" } else { "#[inline(never)]" };
                }
            }
        }
    }

    /// The name and the definition of each module.
    pub fn modules(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.modules.iter().map(|(name, lines)| {
            let mut text = format!("mod {name} {{\n");
            for group in lines.split(|line| line.is_empty()).filter(|group| !group.is_empty()) {
                // What has been dropped may have left a blank line at either end of a block.
                if !text.ends_with("{\n") && group[0].trim_start() != "}" {
                    text.push('\n');
                }
                text.extend(group.iter().flat_map(|line| ["    ", line, "\n"]));
            }
            (*name, text + "}\n")
        })
    }
}

/// The names in some code, outside its comment lines.
pub fn words(code: &str) -> impl Iterator<Item = &str> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
}

/// The name of each function and constant that a module defines.
pub fn defined_names(module: Module) -> impl Iterator<Item = &'static str> {
    module.text.lines().filter_map(defined_name)
}

fn defined_name(line: &str) -> Option<&str> {
    let starts = ["fn ", "pub fn ", "pub const fn ", "const ", "pub const "];
    let rest = starts.iter().find_map(|start| line.trim_start().strip_prefix(start))?;
    rest.split(['(', '<', ':']).next()
}

/// The functions and constants with their comments and attributes, but not a trait's implementations.
fn definitions<'a>(lines: &[&'a str]) -> Vec<(&'a str, Range<usize>)> {
    let (mut found, mut index) = (Vec::new(), 0);
    while let Some(line) = lines.get(index) {
        let (start, name) = (index, defined_name(line));
        let is_whole = name.is_some() || line.starts_with("impl") && line.contains(" for ");
        index = if is_whole { end_of(lines, index) } else { index + 1 };
        let preface = lines[..start].iter().rev().take_while(|line| is_preface(line)).count();
        found.extend(name.map(|name| (name, start - preface..index)));
    }
    found
}

fn is_preface(line: &str) -> bool {
    ["//", "#["].iter().any(|start| line.trim_start().starts_with(start))
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The line after whatever starts at `start`.
fn end_of(lines: &[&str], start: usize) -> usize {
    let is_last = |line: &&str| {
        let is_level = indentation(line) == indentation(lines[start]);
        is_level && !is_preface(line) && line.ends_with([';', ',', '}'])
    };
    lines[start..].iter().position(is_last).map_or(lines.len(), |last| start + last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "\
/// Calls the next.
pub fn outer() {
    // Only with @ahead or @soft:
    if ready() {
        inner();
    }
}

#[inline]
fn inner() {
    innermost();
}

fn innermost() {}

impl Default for Thing {
    fn default() -> Self {}
}
";

    fn excerpt(features: &[Feature], users: &[&str]) -> String {
        let mut excerpt = Excerpt::new([Module { name: "m", text: TEXT }].into_iter(), features);
        excerpt.keep_named_by(&users.iter().copied().collect());
        excerpt.modules().map(|(_, text)| text).collect()
    }

    #[test]
    fn a_feature_brings_what_it_calls() {
        let defined =
            |text: String| text.lines().filter_map(defined_name).collect::<Vec<_>>().join(" ");
        assert_eq!(defined(excerpt(&[Feature::Soft], &["outer"])), "outer inner innermost default");
        assert_eq!(defined(excerpt(&[Feature::Weak], &["outer"])), "outer default");
    }

    #[test]
    fn a_checkout_with_cr_lf_gives_the_same_code() {
        let code = |line_end| {
            let modules = cocors_runtime::sources::PARSER.iter().map(|module| Module {
                text: module.text.lines().flat_map(|it| [it, line_end]).collect::<String>().leak(),
                ..*module
            });
            let mut excerpt = Excerpt::new(modules, &[Feature::Soft]);
            let users = HashSet::from(["begin_input", "expect_token"]);
            excerpt.keep_out_of_line(&users);
            excerpt.keep_named_by(&users);
            excerpt.modules().collect::<Vec<_>>()
        };
        assert_eq!(code("\r\n"), code("\n"));
    }

    #[test]
    fn comments_and_attributes_go_with_their_function() {
        let rest =
            "mod m {\n    impl Default for Thing {\n        fn default() -> Self {}\n    }\n}\n";
        assert_eq!(excerpt(&[Feature::Soft], &[]), rest);
    }
}
