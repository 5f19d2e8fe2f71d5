use std::path::PathBuf;
use std::{env, fs};

use cocors::{Code, Options, Source};

const AUTO: &str = "$recovery=auto";

/// `cocors::build_with` would warn of each resolver that a recognizer drops.
fn generate(path: &str, directive: &str, options: &Options) -> Code {
    println!("cargo::rerun-if-changed={path}");
    let text = fs::read_to_string(path).expect("the grammar is readable").replace(AUTO, "");
    let source = Source::new(path, format!("{directive} {text}"));
    cocors::generate(&source, options).code.expect("the grammar is valid")
}

fn write(name: &str, text: &str) {
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(out_dir.join(name), text).expect("OUT_DIR is writable");
}

fn main() {
    for (language, path) in [("json", "Json.atg"), ("lua", "../../lua/Lua.atg")] {
        for (recovery, directive) in [("marks", ""), ("auto", AUTO)] {
            let code = generate(path, directive, &Options::default().recognizer());
            write(&format!("{language}_{recovery}_scanner.rs"), &code.scanner);
            write(&format!("{language}_{recovery}_parser.rs"), &code.parser);
        }
    }
    let microjava = generate("../../../mj-attrgrammar/MicroJava.atg", "", &Options::default());
    write("microjava_scanner.rs", &microjava.scanner);
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_in_dir("src")
        .process()
        .expect("the grammar is valid");
}
