fn main() {
    cocors::build_with("Tree.atg", "", &cocors::Options::default().deny_warnings());
}
