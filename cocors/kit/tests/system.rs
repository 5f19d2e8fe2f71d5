//! Files and stacks.

#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use cocors_kit::files::{self, FileError};

#[test]
fn modes_and_links_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let [link, file] = ["link", "file"].map(|name| folder.path().join(name));
    symlink("file", &link).unwrap();
    files::write(&link, b"one").unwrap();
    fs::set_permissions(&file, Permissions::from_mode(0o750)).unwrap();
    files::replace(&[(link.clone(), "two")]).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&file).unwrap(), b"two");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_loop_of_links_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link");
    symlink("link", &link).unwrap();
    assert!(matches!(files::write(&link, b""), Err(FileError::Write(..))));
}

#[test]
fn one_failure_changes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    fs::write(&file, "old").unwrap();
    assert!(files::replace(&[(file.clone(), "new"), (folder.path().into(), "new")]).is_err());
    assert_eq!(fs::read(&file).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn devices_pipes_and_open_files_are_written_to() {
    let descriptor = |fd: &dyn AsRawFd| PathBuf::from(format!("/dev/fd/{}", fd.as_raw_fd()));
    let (reader, writer) = std::io::pipe().unwrap();
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "old ").unwrap();
    let paths = ["/dev/null".into(), descriptor(&writer), descriptor(&log)];
    files::replace(&paths.map(|path| (path, "new"))).unwrap();
    drop(writer);
    assert_eq!(std::io::read_to_string(reader).unwrap(), "new");
    assert_eq!(fs::read(&log).unwrap(), b"old new");
}

#[test]
fn reading_is_bounded_and_names_are_escaped() {
    let error = files::read(Path::new("no\x1B[2J\n"), 1).unwrap_err();
    assert_eq!(error.to_string(), r"`no\u{1b}[2J\n` does not exist");
    let error = files::read(Path::new("/dev/zero"), 1 << 20).unwrap_err();
    assert_eq!(error.to_string(), "`/dev/zero` is larger than 1 MiB");
}

#[test]
fn the_stack_leaves_room_for_data() {
    let data = cocors_kit::on_large_stack(|| std::hint::black_box(vec![0u8; 64 << 20]));
    assert_eq!(data.len(), 64 << 20);
}

#[test]
#[cfg(target_os = "linux")]
fn the_stack_fits_under_a_limit_on_address_space() {
    for kib in [250_000, 400_000, 620_000, 700_000] {
        let script = format!("ulimit -v {kib}; exec \"$0\" --exact the_stack_leaves_room_for_data");
        let mut shell = Command::new("sh");
        let run =
            shell.args(["-c", &script]).arg(std::env::current_exe().unwrap()).output().unwrap();
        assert!(String::from_utf8_lossy(&run.stdout).contains("1 passed"), "{kib}: {run:?}");
    }
}
