fn main() {
    cocors::build_with("Minila.atg", "", &cocors::Options::default().deny_warnings());
}
