//! The `mjc` command: files, exit status and what it shows.

use std::fs;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

const SAMPLE: &str = include_str!("sample.mj");
const FAULTY: &str = "program P\n\tint größe;\n{ void main() {} }\n";

struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Folder(TempDir::new().unwrap());
        fs::write(folder.0.path().join(name), contents).unwrap();
        folder
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mjc"));
        command.args(arguments).current_dir(self.0.path());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").env_remove("MJC_VM");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn mjc(&self, arguments: &[&str]) -> Outcome {
        finish(self.command(arguments), "")
    }
}

fn finish(mut command: Command, input: &str) -> Outcome {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let done = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: done.status.code().unwrap(),
        stdout: text(done.stdout),
        stderr: text(done.stderr),
    }
}

#[track_caller]
fn assert_fails(outcome: Outcome, status: i32, words: &str) {
    assert!(outcome.status == status && outcome.stderr.contains(words), "{outcome:#?}");
}

#[test]
fn writes_an_object_file_beside_the_source() {
    let folder = Folder::with("mein Übung.MJ", SAMPLE);
    assert_eq!(
        folder.mjc(&["mein Übung.MJ"]),
        Outcome { status: 0, stdout: "".into(), stderr: "".into() }
    );
    let expected = mj_attrgrammar::compile(SAMPLE, None).unwrap().object().to_bytes();
    assert_eq!((folder.read("mein Übung.obj"), folder.file_count()), (expected, 2));
}

#[test]
fn run_writes_nothing_and_passes_input_on() {
    let folder =
        Folder::with("P.mj", "program P { void main() int x; { read(x); print(2 * x); } }");
    assert_eq!(finish(folder.command(&["--run", "P.mj"]), "21").stdout, "42");
    assert_eq!(folder.file_count(), 1);
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::with("unused", "");
    assert_eq!(finish(folder.command(&["-", "--run"]), SAMPLE).stdout, "+ -10\n");
    assert_fails(finish(folder.command(&["-"]), SAMPLE), 2, "needs `-o FILE`");
    assert_fails(finish(folder.command(&["-", "--run"]), FAULTY), 1, "<stdin>:2:8");
}

#[test]
fn nothing_is_lost() {
    let folder = Folder::with("P.mj", FAULTY);
    fs::write(folder.0.path().join("P.obj"), SAMPLE).unwrap();
    assert_fails(folder.mjc(&["P.mj"]), 1, "error");
    assert_fails(folder.mjc(&["P.obj"]), 2, "is the input");
    assert_fails(folder.mjc(&["P.mj", "-o", "./P.mj"]), 2, "is the input");
    assert_fails(folder.mjc(&["P.obj", "-o", "P.mj"]), 2, "is a source file");
    assert_fails(
        folder.mjc(&["P.obj", "-o", "absent/P.obj"]),
        2,
        "absent/P.obj: its folder does not exist",
    );
    assert_eq!((folder.read("P.mj"), folder.read("P.obj")), (FAULTY.into(), SAMPLE.into()));
    assert_eq!(folder.file_count(), 2);
}

#[test]
#[cfg(unix)]
fn logs_devices_modes_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with("P.mj", SAMPLE);
    let [log, link, target] = ["log", "link", "target"].map(|name| folder.0.path().join(name));
    fs::write(&log, "earlier\n").unwrap();
    let mut command = folder.command(&["P.mj", "-o", "/dev/stdout"]);
    command.stdout(fs::File::options().append(true).open(&log).unwrap());
    assert_eq!(finish(command, "").status, 0);
    assert!(folder.read("log").starts_with(b"earlier\nMJ"));
    assert_eq!(folder.mjc(&["P.mj", "-o", "/dev/null"]).status, 0);
    assert!(folder.mjc(&["P.mj", "--emit", "asm", "-o", "/dev/stdout"]).stdout.contains("enter"));

    symlink("target", &link).unwrap();
    folder.mjc(&["P.mj", "-o", "link"]);
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    folder.mjc(&["P.mj", "-o", "link"]);
    assert!(link.is_symlink() && folder.read("target").starts_with(b"MJ"));
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
#[cfg(unix)]
fn a_file_name_cannot_steer_the_terminal() {
    let name = "\x1b]0;x\x07\n.mj";
    for source in [FAULTY, "program P { void main() { print(1 / 0); } }", "MJ\0"] {
        for format in ["human", "short"] {
            let folder = Folder::with(name, source);
            let mut command = folder.command(&[name, "--run", "--message-format", format]);
            command.env("CLICOLOR_FORCE", "1");
            let outcome = finish(command, "");
            assert!(!outcome.stderr.contains('\x07'), "{outcome:?}");
            assert_fails(outcome, 1, r"\u{1b}]0;x\u{7}\n.mj");
        }
    }
}

#[test]
fn a_guessed_encoding_gets_a_warning_only_in_a_literal() {
    let said = |source: &[u8]| {
        Folder::with("P.mj", source).mjc(&["P.mj", "--message-format", "short"]).stderr
    };
    assert_eq!(said(b"program P { void main() {} } // \xA7"), "");
    assert_eq!(
        said(b"program P { void main() { print('\xC3\xA9'); } } // \xA7"),
        "P.mj:1:33: error: `é` (U+00E9) is not an ASCII character\n"
    );
    let guessed = said(b"program P { void main() { print('\xE9'); } }");
    assert!(guessed.starts_with("P.mj:1:34: warning: this byte is not UTF-8"), "{guessed}");
}

#[test]
fn what_is_no_source_is_named() {
    let folder = Folder::with("P.mj", SAMPLE);
    folder.mjc(&["P.mj"]);
    assert_fails(folder.mjc(&["P.obj"]), 1, "is an object file");
    assert_fails(folder.mjc(&["."]), 2, "is a folder");
    assert_fails(folder.mjc(&["Q.mj"]), 2, "cannot read Q.mj: no such file\n");
    assert_fails(folder.mjc(&["P"]), 2, "did you mean P.mj?");
    assert_fails(folder.mjc(&["P.mj", "--edition", "modern"]), 2, "handout, classic and extended");
    assert_fails(folder.mjc(&["P.mj", "--edition", "handout"]), 1, "the extended edition does");
    assert_fails(
        Folder::with("P.mj", vec![b' '; (16 << 20) + 1]).mjc(&["P.mj"]),
        1,
        "limit is 16 MiB",
    );
}

#[test]
fn files_as_people_save_them() {
    let savings: [fn(&str) -> Vec<u8>; 8] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.trim_end().into(),
        |text| format!("{text}\x1a").into(),
    ];
    let valid = format!("{SAMPLE}// Größe\n");
    for save in savings {
        assert_eq!(Folder::with("P.mj", save(&valid)).mjc(&["--run", "P.mj"]).stdout, "+ -10\n");
        let outcome =
            Folder::with("P.mj", save(FAULTY)).mjc(&["P.mj", "--message-format", "short"]);
        assert_eq!(outcome.stderr, "P.mj:2:8: error: unexpected character `ö` (U+00F6)\n");
    }
}

#[test]
fn an_error_shows_its_source() {
    let source = "program P\n  char c;\n{\n  void main() { print(c + 1); }\n}\n";
    let expected = "\
error: arithmetic needs `int` operands, but `c` has type `char`
 --> P.mj:4:23
  |
2 |   char c;
  |        - `c` is declared here
3 | {
4 |   void main() { print(c + 1); }
  |                       ^

";
    let folder = Folder::with("P.mj", source);
    assert_eq!(folder.mjc(&["P.mj"]).stderr, expected);

    let with = |variables: &[&str]| {
        let mut command = folder.command(&["P.mj"]);
        command.envs(variables.iter().map(|name| (name, "1")));
        finish(command, "").stderr
    };
    assert!(with(&["CLICOLOR_FORCE"]).contains('\x1b'));
    assert_eq!(with(&["CLICOLOR_FORCE", "NO_COLOR"]), expected);
}

#[test]
fn a_huge_line_gets_a_short_message() {
    let start = format!("program P {{ void main() {{{}", " ".repeat(10_000_000));
    let outcome = Folder::with("P.mj", format!("{start}x = 1; }} }}")).mjc(&["P.mj"]);
    assert!(outcome.stderr.len() < 500);
    assert_fails(outcome, 1, &format!("P.mj:1:{}", start.len() + 1));
}

#[test]
fn a_run_time_error_shows_its_line_and_calls() {
    let source = "program P {
  int down(int n) {
    if (n > 0) return down(n - 1);
    return 1 / n;
  }
  void main() { print('a'); down(3); }
}";
    let outcome = Folder::with("P.mj", source).mjc(&["--run", "P.mj"]);
    let expected = "
run-time error: division by zero
 --> P.mj:4:12
  |
4 |     return 1 / n;
  |            ^^^^^
  |
  = note: in down at P.mj:4:12
          called from down at P.mj:3:23 (3 times)
          called from main at P.mj:6:29

";
    assert_eq!(outcome, Outcome { status: 1, stdout: "a".into(), stderr: expected.into() });
}

#[test]
fn an_error_in_a_sets_method_is_shown_at_the_programs_call() {
    let source = "program P set s; {\n  void main() { s = new set[0]; addAll(s, new int[1]); }\n}";
    let outcome = Folder::with("P.mj", source).mjc(&["--run", "P.mj"]);
    assert_eq!(outcome.status, 1);
    for words in
        ["the set is full", " --> P.mj:2:33", "note: in main at P.mj:2:33\n", "at most `n`"]
    {
        assert!(outcome.stderr.contains(words), "{}", outcome.stderr);
    }
}

#[test]
fn the_machine_is_named_by_a_flag_or_the_environment() {
    let folder = Folder::with("P.mj", "program P { void main() {} }");
    let listing = |variable: &str, flags: &[&str]| {
        let mut command = folder.command(&[&["P.mj", "--emit", "asm"], flags].concat());
        command.env("MJC_VM", variable);
        finish(command, "")
    };
    assert!(listing("", &[]).stdout.starts_with("; handout"));
    assert!(listing("Belgrade", &[]).stdout.starts_with("; extended"));
    assert!(listing("belgrade", &["--vm", "linz"]).stdout.starts_with("; classic"));
    assert!(
        listing("", &["--edition", "classic", "--vm", "handout"]).stdout.starts_with("; handout")
    );
    assert_fails(listing("jvm", &[]), 2, "MJC_VM is `jvm`, but the machines are");
}

#[test]
fn a_run_takes_the_limits_of_the_vm() {
    let source = "program P int[] a; { void f(int n) { if (n > 0) f(n - 1); }
                  void main() { a = new int[1000]; f(1000); } }";
    let folder = Folder::with("P.mj", source);
    let run = |flag, value| folder.mjc(&["--run", "P.mj", flag, value]);
    for (flag, little, enough) in
        [("--heap", "2K", "8kib"), ("--stack", "2000", "1 M"), ("--max-steps", "99", "99999")]
    {
        assert_fails(run(flag, little), 1, &format!("`{flag}` allows"));
        assert_eq!(run(flag, enough).status, 0);
    }
    assert_fails(run("--heap", "lots"), 2, "expected a number of bytes");
    assert_fails(run("--heap", "5G"), 2, "the most is 4G");
    assert_fails(folder.mjc(&["P.mj", "--max-steps", "1"]), 2, "--run");
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_program_runs_in_a_small_address_space() {
    let folder = Folder::with("P.mj", SAMPLE);
    for kib in [100_000, 270_000, 400_000, 700_000] {
        let script = format!("ulimit -v {kib}; exec \"$0\" --run P.mj");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_mjc")]).current_dir(folder.0.path());
        let done = shell.output().unwrap();
        assert_eq!(done.stdout, b"+ -10\n", "{kib} KiB: {done:?}");
    }
}

#[test]
fn a_long_chain_of_calls_is_cut() {
    let source = "program P { void f(int n) { if (n == 999) n = n / 0; if (n % 2 == 0) f(n + 1);
                  else f(n + 1); } void main() { f(0); } }";
    let outcome = Folder::with("P.mj", source).mjc(&["--run", "P.mj"]);
    assert!(outcome.stderr.lines().count() < 30);
    assert_fails(outcome, 1, "... 984 more ...");
}

#[test]
fn what_a_looping_program_has_printed_gets_out() {
    let source = "program P { void main() { print(4); print(2); while (0 < 1); } }";
    let folder = Folder::with("P.mj", source);
    let mut child = folder.command(&["--run", "P.mj"]).spawn().unwrap();
    let (mut stdout, (sender, receiver)) = (child.stdout.take().unwrap(), mpsc::channel());
    thread::spawn(move || {
        let mut printed = [0; 2];
        stdout.read_exact(&mut printed).map(|()| sender.send(printed))
    });
    // The wait ends only so that a failure leaves no process behind.
    let printed = receiver.recv_timeout(Duration::from_secs(60));
    let is_looping = child.try_wait().unwrap().is_none();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((printed, is_looping), (Ok(*b"42"), true));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with("P.mj", "program P { void main() { while (0 < 1) print(1); } }");
    let mut child = folder.command(&["--run", "P.mj"]).spawn().unwrap();
    drop(child.stdout.take());
    let done = child.wait_with_output().unwrap();
    assert!(done.status.success() && done.stderr.is_empty(), "{done:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_not_blamed_on_the_program() {
    let folder = Folder::with("P.mj", SAMPLE);
    let mut command = folder.command(&["--run", "P.mj"]);
    command.stdout(fs::File::create("/dev/full").unwrap());
    assert_fails(finish(command, ""), 1, "mjc: error: cannot write the output");
}

#[test]
fn the_stages_can_be_seen() {
    let folder = Folder::with("P.mj", SAMPLE);
    let emit = |stage| folder.mjc(&["P.mj", "--emit", stage]).stdout;
    assert!(
        emit("tokens")
            .starts_with("1:1\tkeyword\tclass\n1:7\tident\tSample\n2:3\tkeyword\tfinal\n")
    );
    let symbols = "  class Shape: 1 field, method table at 1
    field 1: int side
    method: int area()
    method: void grow(int by)
      local 1: int by
";
    assert!(emit("symbols").contains(symbols), "{}", emit("symbols"));
    assert!(
        emit("asm").contains("; line 7: int area() { return 0; }\n      0: enter 1"),
        "{}",
        emit("asm")
    );
    assert_eq!(folder.file_count(), 1);

    let no_program = Folder::with("P.mj", "while $").mjc(&["P.mj", "--emit", "tokens"]);
    assert_eq!(no_program.stdout, "1:1\tkeyword\twhile\n1:7\tinvalid\t$\n");
    assert_fails(no_program, 1, "unexpected character `$`");
}

#[test]
fn help_and_version() {
    let folder = Folder::with("unused", "");
    assert!(folder.mjc(&["--help"]).stdout.contains("Examples:"));
    assert_eq!(folder.mjc(&["--version"]).stdout, format!("mjc {}\n", env!("CARGO_PKG_VERSION")));
}
