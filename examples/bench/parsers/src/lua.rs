//! Real Lua files into trees, beside Lua's own `load` and `full_moon`.

use std::fs;
use std::process::Command;
use std::time::Duration;

use full_moon::LuaVersion;
use lua_example::tree::StatementKind;
use lua_example::{Bump, decode};

use crate::command::run;
use crate::race::{race, timed};
use crate::scratch;

const PACKAGES: [&str; 3] = ["lua-penlight", "luarocks", "nmap-common"];

/// Times `load` on the texts of its input, which each end with a NUL. A first round warms up.
const LOAD: &str = r#"
    local texts = {}
    for text in io.read("a"):gmatch("([^\0]*)\0") do texts[#texts + 1] = text end
    local start
    for _ = 1, 2 do
        start = os.clock()
        for _, text in ipairs(texts) do assert(load(text, "=text")) end
    end
    print(#texts, os.clock() - start)
"#;

/// Each contestant builds and frees the result for one text after another.
pub fn trees() {
    let all = real_texts();
    let texts: Vec<_> = all.iter().filter(|text| with_full_moon(text).is_some()).collect();
    let count = |parse: fn(&str) -> Option<usize>| -> Vec<_> {
        texts.iter().map(|text| parse(text)).collect()
    };
    let (expected, path) = (count(with_full_moon), scratch("texts.lua"));
    let joined: String = texts.iter().flat_map(|text| [text, "\0"]).collect();
    fs::write(&path, joined).expect("the target folder is writable");
    let load = || {
        let input = fs::File::open(&path).expect("it was written");
        let output = run(Command::new("lua5.4").args(["-e", LOAD]).stdin(input));
        let seconds = output.strip_prefix(&format!("{}\t", texts.len())).expect("it loads all");
        Duration::from_secs_f64(seconds.trim().parse().expect("it prints seconds"))
    };
    race(
        &format!(
            "Real Lua files into trees, the {} of {} that full_moon takes",
            texts.len(),
            all.len()
        ),
        texts.iter().map(|text| text.len()).sum(),
        &[
            ("cocors", &|| timed(&expected, || count(with_cocors))),
            ("Lua's load, into bytecode", &load),
            ("full_moon", &|| timed(&expected, || count(with_full_moon))),
        ],
    );
}

/// The packages' Lua files, without the `#!` lines that `load` refuses.
pub fn real_texts() -> Vec<String> {
    let listing = run(Command::new("dpkg").arg("-L").args(PACKAGES));
    let paths = listing.lines().filter(|path| path.ends_with(".lua") || path.ends_with(".nse"));
    let files = paths.filter(|path| fs::symlink_metadata(path).is_ok_and(|file| file.is_file()));
    files.map(|path| decode(&fs::read(path).expect("it is readable")).0.into_owned()).collect()
}

/// The number of outermost statements.
fn with_cocors(text: &str) -> Option<usize> {
    let arena = Bump::new();
    let chunk = lua_example::parse(text, &arena).ok()?;
    Some(chunk.iter().filter(|statement| !matches!(statement.kind, StatementKind::Empty)).count())
}

fn with_full_moon(text: &str) -> Option<usize> {
    let tree = full_moon::parse_fallible(text, LuaVersion::lua54()).into_result().ok()?;
    Some(tree.nodes().stmts().count() + tree.nodes().last_stmt().iter().count())
}
