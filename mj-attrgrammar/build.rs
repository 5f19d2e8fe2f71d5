fn main() {
    cocors::build("MicroJava.atg");
}
