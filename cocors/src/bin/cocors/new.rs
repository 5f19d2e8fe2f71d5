//! `cocors new`: a crate to start from.

use std::fs;
use std::path::Path;

use super::Failure;
use super::args::New;
use cocors_generator::back::emit::camel_case;
use cocors_kit::files::{self, FileError};
use cocors_kit::{Severity, render};

const TEMPLATES: [(&str, &str); 5] = [
    ("Cargo.toml", include_str!("template/Cargo.toml.in")),
    ("build.rs", include_str!("template/build.rs.in")),
    ("$Grammar.atg", include_str!("template/Grammar.atg.in")),
    ("src/main.rs", include_str!("template/main.rs.in")),
    (".gitignore", "/target\n"),
];

pub fn create(options: &New) -> Result<(), Failure> {
    let folder = &options.name;
    let name = crate_name(folder)?;
    if folder.exists() && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Failure::Usage(format!("`{}` already exists", folder.display())));
    }
    let mut grammar = camel_case(&name.replace('-', "_"));
    // The template's own productions, and any name that could be a keyword of Cocol/R.
    if ["Sum", "Product", "Factor"].contains(&&*grammar) || !grammar.contains(char::is_lowercase) {
        grammar += "Language";
    }
    let dependency = dependency(options)?;
    let fill = |text: &str| {
        text.replace("$Grammar", &grammar)
            .replace("$name", name)
            .replace("$dependency", &dependency)
    };
    let texts = TEMPLATES.map(|(path, text)| (folder.join(fill(path)), fill(text)));
    files::replace(
        &texts.iter().map(|(path, text)| (path.clone(), text.as_str())).collect::<Vec<_>>(),
    )?;
    let done = format!(
        "created `{}`; in that folder, try: echo \"2 * (3 + 4)\" | cargo run",
        folder.display()
    );
    render::remark(Severity::Note, &done);
    Ok(())
}

fn crate_name(folder: &Path) -> Result<&str, Failure> {
    const RESERVED_BY_CARGO: [&str; 6] =
        ["build", "cocors", "deps", "examples", "incremental", "test"];
    let name = folder.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    if RESERVED_BY_CARGO.contains(&name) {
        Err(Failure::Usage(format!(
            "`{name}` cannot name a crate, since the build uses that name itself"
        )))
    } else if is_plain && name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        Ok(name)
    } else {
        Err(Failure::Usage(format!(
            "`{name}` cannot name a crate: start with a letter, and use letters, digits, `-` and `_`"
        )))
    }
}

/// A JSON string is a TOML string too.
fn dependency(options: &New) -> Result<String, Failure> {
    if let Some(url) = &options.git {
        return Ok(format!("git = {}", serde_json::Value::from(url.as_str())));
    }
    let given = options.path.as_deref().unwrap_or(Path::new(env!("CARGO_MANIFEST_DIR")));
    // The root of a checkout will do as well.
    let Some(folder) = [given.join("cocors"), given.into()]
        .into_iter()
        .find(|path| path.join("Cargo.toml").is_file())
    else {
        let message = format!(
            "there is no cocors crate in `{}`; say where it is with --path or --git",
            given.display()
        );
        return Err(Failure::Usage(message));
    };
    let folder = std::path::absolute(&folder).map_err(|error| FileError::Read(folder, error))?;
    Ok(format!("path = {}", serde_json::Value::from(folder.to_string_lossy())))
}
