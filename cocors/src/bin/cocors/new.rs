//! `cocors new`: a crate to start from.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::MetadataCommand;
use cocors_generator::back::emit::camel_case;
use cocors_kit::files::{self, FileError};
use cocors_kit::{Severity, render};
use serde_json::Value;

use super::Failure;
use super::args::New;

const TEMPLATES: [(&str, &str); 5] = [
    ("Cargo.toml", include_str!("template/Cargo.toml.in")),
    ("build.rs", include_str!("template/build.rs.in")),
    ("$Grammar.atg", include_str!("template/Grammar.atg.in")),
    ("src/main.rs", include_str!("template/main.rs.in")),
    (".gitignore", "/target\n"),
];
const OWN_WORKSPACE: &str = "
# To make the crate part of the workspace around it, list it there and remove this.
[workspace]
";

pub fn create(options: &New) -> Result<(), Failure> {
    let folder = &options.name;
    let name = crate_name(folder)?;
    if folder.exists() && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Failure::Usage(format!("`{}` already exists", folder.display())));
    }
    let mut grammar = camel_case(&name.replace('-', "_"));
    // The template's own production, and any name that could be a keyword of Cocol/R.
    if grammar == "Expr" || !grammar.contains(char::is_lowercase) {
        grammar += "Language";
    }
    let origin = Origin::of(options)?;
    let fill = |text: &str| {
        text.replace("$Grammar", &grammar)
            .replace("$name", name)
            .replace("$cocors", &origin.keys(None))
            .replace("$kit", &origin.keys(Some("kit")))
    };
    let texts = TEMPLATES.map(|(path, text)| (folder.join(fill(path)), fill(text)));
    files::replace(&texts)?;
    let [(manifest, text), ..] = texts;
    if is_stray(&manifest) {
        files::write(&manifest, (text + OWN_WORKSPACE).as_bytes())?;
    }
    let done = format!(
        "created `{}`; in that folder, try: echo \"2 * (3 + 4)\" | cargo run",
        folder.display()
    );
    render::remark(Severity::Note, &done);
    Ok(())
}

fn crate_name(folder: &Path) -> Result<&str, Failure> {
    const RESERVED_BY_CARGO: [&str; 8] = [
        "build",
        "cocors",
        "cocors-generator",
        "cocors-kit",
        "deps",
        "examples",
        "incremental",
        "test",
    ];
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

/// Whether a workspace lies around the crate without having it as a member. cargo refuses that.
fn is_stray(manifest: &Path) -> bool {
    let asked = MetadataCommand::new().manifest_path(manifest).no_deps().exec();
    asked.is_err_and(|error| error.to_string().contains("believes it's in a workspace"))
}

/// Where a new crate gets cocors and the kit from.
enum Origin {
    Folder(PathBuf),
    Git { url: String, revision: Option<String> },
    Registry,
}

impl Origin {
    fn of(options: &New) -> Result<Self, Failure> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
        match (&options.git, &options.path) {
            (Some(url), _) => Ok(Self::Git { url: url.clone(), revision: None }),
            (_, Some(folder)) => Self::folder(folder),
            _ => Self::of_command(built_in, &record_of_installs().unwrap_or_default()),
        }
    }

    /// cargo deletes from its cache what has not been used for a while, so no path may lead there.
    fn of_command(built_in: &Path, record: &Value) -> Result<Self, Failure> {
        let is_under = |cache: &str| built_in.ancestors().any(|folder| folder.ends_with(cache));
        if is_under("registry/src") {
            return Ok(Self::Registry);
        } else if !is_under("git/checkouts") {
            return Self::folder(built_in);
        }
        // A checkout's folder is named after the start of its revision.
        let checkout = built_in.parent().and_then(Path::file_name).and_then(OsStr::to_str);
        let mut installs = record["installs"].as_object().into_iter().flat_map(|all| all.keys());
        let found = installs.find_map(|install| {
            // `cocors 0.1.0 (git+URL?branch=main#REVISION)`
            let (_, source) = install.strip_prefix("cocors ")?.split_once("(git+")?;
            let (url, revision) = source.strip_suffix(')')?.rsplit_once('#')?;
            let url = url.split('?').next()?.into();
            revision
                .starts_with(checkout?)
                .then(|| Self::Git { url, revision: Some(revision.into()) })
        });
        let message = "cannot tell which repository this command was installed from; \
                       say where cocors is with --git or --path";
        found.ok_or_else(|| Failure::Usage(message.into()))
    }

    /// The root of a checkout will do as well as the crate's own folder.
    fn folder(given: &Path) -> Result<Self, Failure> {
        let is_cocors = |folder: &PathBuf| folder.join("kit/Cargo.toml").is_file();
        let Some(folder) = [given.join("cocors"), given.into()].into_iter().find(is_cocors) else {
            return Err(Failure::Usage(format!(
                "there is no cocors crate in `{}`; say where it is with --path or --git",
                given.display()
            )));
        };
        let absolute = std::path::absolute(&folder);
        Ok(Self::Folder(absolute.map_err(|error| FileError::Read(folder, error))?))
    }

    /// The keys of a dependency on the crate that lies at `inside` in the folder of cocors.
    fn keys(&self, inside: Option<&str>) -> String {
        // A JSON string is a TOML string too.
        let key = |name: &str, text: &str| format!("{name} = {}", Value::from(text));
        match self {
            Self::Folder(folder) => {
                let folder = inside.map_or(folder.clone(), |inside| folder.join(inside));
                key("path", &folder.to_string_lossy())
            }
            Self::Git { url, revision: None } => key("git", url),
            Self::Git { url, revision: Some(rev) } => key("git", url) + ", " + &key("rev", rev),
            Self::Registry => key("version", env!("CARGO_PKG_VERSION")),
        }
    }
}

/// `cargo install` notes where each command came from, beside the folder that it puts them in.
fn record_of_installs() -> Option<Value> {
    let command = std::env::current_exe().ok()?.canonicalize().ok()?;
    serde_json::from_slice(&fs::read(command.parent()?.with_file_name(".crates2.json")).ok()?).ok()
}

#[test]
fn a_command_from_cargos_cache_names_its_source_instead() {
    let install = "cocors 0.1.0 (git+file:///srv/cocors?branch=main#1a2b3c4d5e)";
    let record =
        serde_json::json!({ "installs": { "other 1.0.0 (git+x#1a2b3c4)": {}, install: {} } });
    let keys = |built_in: &str| {
        Origin::of_command(Path::new(built_in), &record).ok().map(|origin| origin.keys(Some("kit")))
    };
    assert_eq!(
        keys("/c/git/checkouts/cocors-77/1a2b3c4/cocors").unwrap(),
        r#"git = "file:///srv/cocors", rev = "1a2b3c4d5e""#
    );
    assert_eq!(keys("/c/git/checkouts/cocors-77/9999999/cocors"), None);
    assert!(keys("/c/registry/src/index/cocors-0.1.0").unwrap().starts_with("version = "));
}
