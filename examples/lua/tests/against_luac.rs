//! Holds the parser against `luac5.4`. Run it with `-- --ignored`, with Debian's [`PACKAGES`] and
//! `lua5.4` installed.

mod cases;

use std::io::Write;
use std::process::{Command, Stdio};

use lua_example::{Bump, decode, parse, unparse};

const PACKAGES: [&str; 3] = ["lua-penlight", "luarocks", "nmap-common"];

/// How `luac` words the rules for labels, which the parser leaves alone.
const LABEL_RULES: [&str; 3] = ["no visible label", "already defined", "jumps into the scope"];

/// The stripped bytecode, or the error.
fn luac(program: &[u8]) -> Result<Vec<u8>, String> {
    let mut command = Command::new("luac5.4");
    command.args(["-s", "-o", "-", "-"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("luac5.4 is installed");
    // It stops reading at the first error.
    _ = child.stdin.as_mut().unwrap().write_all(program);
    let done = child.wait_with_output().unwrap();
    if done.status.success() {
        Ok(done.stdout)
    } else {
        Err(String::from_utf8_lossy(&done.stderr).into())
    }
}

#[derive(Debug, PartialEq)]
enum Agreement {
    SameBytecode,
    BothRefuse,
    /// `luac` refuses a label, or cannot take the nesting that the parentheses add.
    NotComparable,
}

fn compare(name: &str, program: &[u8]) -> Agreement {
    let ((text, encoding), arena) = (decode(program), Bump::new());
    match (parse(&text, &arena), luac(program)) {
        (Ok(chunk), Ok(bytecode)) => match luac(&encoding.encode(unparse(chunk, &text))) {
            Err(error) if error.contains("C stack overflow") => Agreement::NotComparable,
            printed => {
                assert!(printed == Ok(bytecode), "{name}: the tree is wrong: {:?}", printed.err());
                Agreement::SameBytecode
            }
        },
        (Err(_), Err(_)) => Agreement::BothRefuse,
        (Ok(_), Err(error)) if LABEL_RULES.iter().any(|rule| error.contains(rule)) => {
            Agreement::NotComparable
        }
        (ours, theirs) => panic!("{name}: we say {:?}, luac {:?}", ours.err(), theirs.err()),
    }
}

fn real_files() -> Vec<(String, Vec<u8>)> {
    let listing = Command::new("dpkg").arg("-L").args(PACKAGES).output().expect("this is Debian");
    assert!(listing.status.success(), "install {PACKAGES:?}");
    let paths = String::from_utf8(listing.stdout).unwrap();
    let is_file = |path: &&str| std::fs::symlink_metadata(path).is_ok_and(|file| file.is_file());
    let paths = paths.lines().filter(|path| path.ends_with(".lua") || path.ends_with(".nse"));
    paths.filter(is_file).map(|path| (path.into(), std::fs::read(path).unwrap())).collect()
}

fn compare_real_files(title: &str, part: impl Fn(&[u8]) -> &[u8]) {
    let results: Vec<_> =
        real_files().iter().map(|(path, bytes)| compare(path, part(bytes))).collect();
    assert!(results.len() > 500, "only {} files", results.len());
    for kind in [Agreement::SameBytecode, Agreement::BothRefuse, Agreement::NotComparable] {
        println!("{title}: {} {kind:?}", results.iter().filter(|&result| *result == kind).count());
    }
}

#[test]
#[ignore = "needs Debian's Lua packages"]
fn whole_files() {
    compare_real_files("whole", |bytes| bytes);
}

#[test]
#[ignore = "needs Debian's Lua packages"]
fn files_cut_in_half() {
    compare_real_files("cut in half", |bytes| &bytes[..bytes.len() / 2]);
}

#[test]
#[ignore = "needs luac5.4"]
fn edge_cases() {
    for program in cases::valid() {
        let name = program.escape_ascii().to_string();
        assert!(luac(&program).is_ok(), "{name}: {:?}", luac(&program));
        compare(&name, &program);
    }
    for (program, _) in cases::faulty() {
        assert!(luac(&program).is_err(), "{}", program.escape_ascii());
    }
}
