fn main() {
    cocors::build_with("Json.atg", "", &cocors::Options::default().deny_warnings());
}
