//! Each `P.mj` in `examples/programs` prints `P.out`, given `P.in` if there is one.

mod common;

use std::fs;
use std::path::Path;

#[test]
fn examples_print_their_expected_output() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/programs");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = paths.filter(|path| path.extension() == Some("mj".as_ref())).collect();
    assert!(!programs.is_empty());
    for path in programs {
        let read = |extension| fs::read_to_string(path.with_extension(extension));
        let outcome = common::outcome(&read("mj").unwrap(), None, &read("in").unwrap_or_default());
        assert_eq!(outcome, (read("out").unwrap(), None), "{}", path.display());
    }
}
