fn main() {
    cocors::build_with("Lua.atg", "", &cocors::Options::default().deny_warnings());
}
