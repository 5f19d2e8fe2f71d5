fn main() {
    cocors::build_with("MiniJava.atg", "", &cocors::Options::default().deny_warnings());
}
