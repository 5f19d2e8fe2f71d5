//! The `cocors` command. Its tools use the generator's internals, and so live in the library.

fn main() -> std::process::ExitCode {
    cocors::cli::main()
}
