//! `front` and `back` know `middle` and not each other, and `middle` knows neither.

use std::fs;
use std::path::Path;

/// The lines of code in and below `path`, each with its file.
fn lines(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|it| lines(&it.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    code.map(|line| format!("{}: {line}", path.display())).collect()
}

/// The lines in the layer `user` that have a path to or through the layer `used`.
fn uses(user: &str, used: &str) -> Vec<String> {
    let paths =
        [format!("::{used};"), format!("::{used}::"), format!("{{{used}::"), format!(" {used}::")];
    let mut found = lines(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(user));
    found.retain(|line| paths.iter().any(|path| line.contains(path)));
    found
}

#[test]
fn each_layer_uses_only_the_middle() {
    for (outer, opposite) in [("front", "back"), ("back", "front")] {
        assert!(!uses(outer, "middle").is_empty());
        assert_eq!(uses(outer, opposite), [""; 0]);
        assert_eq!(uses("middle", outer), [""; 0]);
    }
}
