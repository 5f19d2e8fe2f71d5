//! Holds the parsers against real code. Run it with `-- --ignored`, with Python 3.11 as `python3`
//! and Debian's `node-acorn` installed.

use std::collections::BTreeSet;
use std::process::Command;

use grammars_example::python::parser::{Parser, Rule, Tree};
use grammars_example::python::scanner::decode;
use grammars_example::{Fault, Language};

fn output(program: &str, args: &[&str]) -> String {
    let done = Command::new(program).args(args).output().expect("the program is installed");
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

fn first_fault(language: Language, bytes: &[u8]) -> Option<Fault> {
    language.check(&decode(bytes)).into_iter().next()
}

/// The functions, classes and calls, as `verdicts.py` writes them.
fn spans(tree: &Tree<'_>, text: &str) -> BTreeSet<String> {
    let starts: Vec<_> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let place = |pos| {
        let breaks = starts.partition_point(|&start| start <= pos);
        let before = &text[starts[..breaks].last().copied().unwrap_or(0)..pos];
        format!("{}:{}", breaks + 1, before.trim_start_matches('\u{FEFF}').chars().count())
    };
    let nodes = tree.root().descendants();
    nodes
        .filter(|node| matches!(node.rule(), Rule::Function | Rule::Class | Rule::Call))
        .map(|node| (node.rule(), node.span()))
        .map(|(rule, span)| format!("{rule:?} {}-{}", place(span.start), place(span.end)))
        .collect()
}

#[test]
#[ignore = "needs Python 3.11"]
fn pythons_library_whole_and_cut_in_half() {
    let (mut files, mut valid_halves, mut nodes, mut disputed) = (0, 0, 0, vec![]);
    let verdicts = output("python3", &["tests/verdicts.py"]);
    for mut fields in verdicts.lines().map(|line| line.split('\t')) {
        let (path, half) = (fields.next().unwrap(), fields.next().unwrap());
        let (bytes, is_half_valid) = (std::fs::read(path).unwrap(), half == "True");
        let text = decode(&bytes);
        let (tree, errors) = Parser::new(&text).syntax_tree();
        assert!(errors.is_empty(), "{path}: {errors:?}");
        let (ours, theirs) = (spans(&tree, &text), fields.map(String::from).collect());
        let unshared: Vec<_> = ours.symmetric_difference(&theirs).collect();
        assert!(unshared.is_empty(), "{path}: {unshared:?}");
        nodes += ours.len();

        let fault = first_fault(Language::Python, &bytes[..bytes.len() / 2]);
        if fault.is_none() != is_half_valid {
            disputed.push((path, fault));
        }
        files += 1;
        valid_halves += usize::from(is_half_valid);
    }
    println!("{files} files, {nodes} spans, {valid_halves} valid halves, disputed: {disputed:#?}");
    assert!(files > 500 && nodes > files, "only {files} files with {nodes} spans");
    assert!(disputed.len() * 100 <= files);
}

#[test]
#[ignore = "needs Debian's node-acorn"]
fn acorn() {
    let listing = output("dpkg", &["-L", "node-acorn"]);
    let is_script = |path: &&str| {
        Language::of(path.as_ref()) == Some(Language::JavaScript)
            && std::fs::symlink_metadata(path).is_ok_and(|file| file.is_file())
    };
    let paths: Vec<_> = listing.lines().filter(is_script).collect();
    println!("{} files", paths.len());
    assert!(paths.len() > 20);
    for path in paths {
        assert_eq!(
            first_fault(Language::JavaScript, &std::fs::read(path).unwrap()),
            None,
            "{path}"
        );
    }
}
