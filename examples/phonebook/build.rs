fn main() {
    cocors::build_with("PhoneBook.atg", "", &cocors::Options::default().deny_warnings());
}
