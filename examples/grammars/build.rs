fn main() {
    let options = cocors::Options::default().deny_warnings();
    cocors::build_with("Python.atg", "python", &options);
    cocors::build_with("JavaScript.atg", "javascript", &options);
    cocors::build_with("Toml.atg", "toml", &options);
}
