//! Holds the parsers against real code. Run it with `-- --ignored`, with Python 3.11 as `python3`
//! and Debian's `node-acorn` installed.

use std::process::Command;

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

#[test]
#[ignore = "needs Python 3.11"]
fn pythons_library_whole_and_cut_in_half() {
    let (mut files, mut valid_halves, mut refused, mut disputed) = (0, 0, vec![], vec![]);
    let verdicts = output("python3", &["tests/verdicts.py"]);
    for line in verdicts.lines().filter_map(|line| line.strip_prefix("True ")) {
        let (half, path) = line.split_once(' ').unwrap();
        let (bytes, is_half_valid) = (std::fs::read(path).unwrap(), half == "True");
        refused.extend(first_fault(Language::Python, &bytes).map(|fault| (path, fault)));
        let fault = first_fault(Language::Python, &bytes[..bytes.len() / 2]);
        if fault.is_none() != is_half_valid {
            disputed.push((path, fault));
        }
        files += 1;
        valid_halves += usize::from(is_half_valid);
    }
    println!("{files} files, {valid_halves} valid halves, other verdicts on {disputed:#?}");
    assert!(files > 500, "only {files} files");
    assert!(refused.is_empty(), "{refused:#?}");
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
