fn main() {
    cocors::build_with("Json.atg", "json", &cocors::Options::default());
    // Only the scanner is needed, and `build_with` would warn of each resolver that it drops.
    let path = "../../../mj-attrgrammar/MicroJava.atg";
    println!("cargo::rerun-if-changed={path}");
    let source = cocors::Source::new(path, std::fs::read(path).expect("the grammar is readable"));
    let code =
        cocors::generate(&source, &cocors::Options::default()).code.expect("the grammar is valid");
    let out_dir = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    std::fs::write(out_dir.join("microjava_scanner.rs"), code.scanner)
        .expect("OUT_DIR is writable");
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_in_dir("src")
        .process()
        .expect("the grammar is valid");
}
