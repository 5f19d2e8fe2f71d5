//! Generates the scanner and the parser. A conflict that the grammar does not mark fails the build.

fn main() {
    cocors::build_with("MicroJava.atg", "", &cocors::Options::default().deny_warnings());
}
