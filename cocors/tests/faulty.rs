//! Each grammar in `faulty/` stands beside its exact diagnostics.
//! After changing a message, run with `SNAPSHOTS=overwrite` and review the difference.

mod common;

use common::{Scratch, cocors_in, fixtures, grammars_in, run};

#[test]
fn faulty_grammars_get_their_diagnostics() {
    for grammar in grammars_in(&fixtures("faulty")) {
        let scratch = Scratch::new();
        let name = grammar.file_name().unwrap();
        let ran = run(cocors_in(&fixtures("faulty")).arg(name).arg("-o").arg(scratch.path()), b"");
        let expected = snapbox::Data::read_from(&grammar.with_extension("stderr"), None).raw();
        snapbox::assert_data_eq!(&ran.err, expected);

        let has_error = ran.err.lines().any(|line| line.starts_with("error"));
        assert_eq!(ran.status, Some(has_error.into()), "{name:?}");
        assert_eq!(scratch.has("parser.rs"), !has_error, "{name:?}");
    }
}
