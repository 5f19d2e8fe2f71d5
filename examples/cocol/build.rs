fn main() {
    cocors::build_with("Cocol.atg", "", &cocors::Options::default().deny_warnings());
}
