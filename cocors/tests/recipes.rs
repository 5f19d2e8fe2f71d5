//! Each recipe of docs/recipes.md becomes a module of one program, whose assertions must hold.
//! So must those of the tool in docs/trees.md.

mod common;

use std::path::Path;

use common::{Scratch, run};

/// The one block of code in `language`.
#[track_caller]
fn block<'a>(recipe: &'a str, language: &str) -> &'a str {
    let blocks = recipe.split("```").skip(1).step_by(2);
    let found: Vec<_> = blocks.filter_map(|block| block.strip_prefix(language)).collect();
    assert_eq!(found.len(), 1, "blocks of {language} in {recipe}");
    found[0]
}

fn page(name: &str) -> String {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    std::fs::read_to_string(docs.join(name)).unwrap()
}

#[test]
fn the_tool_on_trees_works_as_written() {
    let page = page("trees.md");
    let scratch = Scratch::with_grammar(block(&page, "atg"));
    scratch.cocors(&["G.atg", "--deny-warnings"]).success();
    scratch.write("main.rs", format!("mod parser;\nmod scanner;\n{}", block(&page, "rust")));
    scratch.compile("clippy-driver", &["--edition", "2024"]);
    run(&mut scratch.program(), b"").success();

    let (command, tree) = block(&page, "console").trim_start().split_once('\n').unwrap();
    let input = command.split('\'').nth(1).unwrap();
    assert_eq!(scratch.cocors_reading(&["parse", "G.atg", "-"], input).success(), tree);
}

#[test]
fn the_recipes_work_as_written() {
    let page = page("recipes.md");
    let scratch = Scratch::new();
    let (mut modules, mut calls) = (String::new(), String::new());
    for recipe in page.split("\n## ").skip(1) {
        let name = recipe.lines().next().unwrap().to_lowercase().replace(' ', "_");
        let (grammar, code) = (format!("{name}/G.atg"), block(recipe, "rust"));
        scratch.write(&grammar, block(recipe, "atg"));
        let generated = scratch.cocors(&[&grammar]);
        assert_eq!((generated.status, &*generated.err), (Some(0), ""));
        let module = format!("mod parser;\nmod scanner;\npub fn run() {{{code}}}\n");
        scratch.write(&format!("{name}/mod.rs"), module);
        modules += &format!("mod {name};\n");
        calls += &format!("{name}::run();\n");
    }
    assert!(!calls.is_empty());
    scratch.write("main.rs", format!("{modules}fn main() {{\n{calls}}}\n"));
    scratch.compile("clippy-driver", &["--edition", "2024"]);
    run(&mut scratch.program(), b"").success();
}
