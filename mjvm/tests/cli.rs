//! The `mjvm` command.
#![cfg(feature = "cli")]

mod support;

use std::fs;
use std::io::{Read as _, Write};
use std::process::{Child, Command, Stdio};

use mjvm::Edition;
use mjvm::Instruction::{self, *};
use support::{Source, main_of};
use tempfile::TempDir;

const FILE: &str = "my prögram.OBJ";

fn object(body: &[Instruction]) -> Vec<u8> {
    main_of(body).object(Edition::Handout).to_bytes()
}

/// `MJVM_RUNNER` names an emulator, for a command that is built for another processor.
fn command() -> Command {
    let mjvm = env!("CARGO_BIN_EXE_mjvm");
    let Some(runner) = std::env::var_os("MJVM_RUNNER") else { return Command::new(mjvm) };
    let mut command = Command::new(runner);
    command.arg(mjvm);
    command
}

/// Starts `mjvm` in a folder where `FILE` holds `contents`.
fn start(contents: &[u8], args: &[&str]) -> (Child, TempDir) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(FILE), contents).unwrap();
    let mut command = command();
    command.args(args).current_dir(&folder).env("NO_COLOR", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    (command.spawn().unwrap(), folder)
}

/// The exit status, standard output and standard error.
fn finish(child: Child) -> (i32, String, String) {
    let done = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (done.status.code().unwrap(), text(done.stdout), text(done.stderr))
}

fn mjvm(contents: &[u8], args: &[&str]) -> (i32, String, String) {
    let (child, _folder) = start(contents, args);
    finish(child)
}

#[test]
fn says_what_is_wrong_with_the_file_or_the_call() {
    let good = object(&[]);
    let utf16: Vec<u8> = "\u{feff}program P {}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (contents, args, status, words) in [
        (&b""[..], &[FILE][..], 1, "is empty"),
        (&good[..16], &[FILE], 1, "cut short"),
        (b"\x7fELF\x02\x01", &[FILE], 1, "not a MicroJava object file"),
        (b"// demo\nprogram P {}", &[FILE], 1, "is a source file"),
        (&utf16, &[FILE], 1, "is a source file"),
        (b"MJ\x7f\xff\xff\xff\0\0\0\0\0\0\0\0", &[FILE], 1, "claims 2147483647 bytes"),
        (&good, &["."], 2, "is a folder"),
        (&good, &["missing.obj"], 2, "no such file"),
        (&good, &[FILE, "--heap", "lots"], 2, "such as"),
        (&good, &[FILE, "--stack", "5G"], 2, "the most is 4G"),
        (&good, &[FILE, "--edition", "modern"], 2, "handout, classic, extended"),
        (&good, &[FILE, "--decode", "-debug"], 2, "cannot be used with"),
        (&good, &[FILE, "--locals"], 2, "--debug"),
        (&good, &[FILE, "--check", "--range", "3"], 2, "cannot be used with"),
        (&good, &[FILE, "-debug", "--range", "9..3"], 2, "after the last"),
        (&good, &[FILE, "-debug", "--range", "main"], 2, "such as 20..45"),
        (&good, &[FILE, "-debug", "--range", "500.."], 2, "the code has only"),
        (&good, &[FILE, "--edition", "classic"], 1, "of another edition"),
        (&object(&[Pop]), &[FILE], 1, "the code is untidy"),
        (&good, &[FILE, "--max-steps", "1"], 1, "step limit"),
        (&good, &[FILE, "--stack", "4"], 1, "stack overflow"),
        (&object(&[New(300), Pop]), &[FILE, "--heap", "1k"], 1, "heap overflow"),
    ] {
        let (code, stdout, stderr) = mjvm(contents, args);
        assert!(stderr.contains(words), "{stderr}");
        assert_eq!((code, stdout.as_str()), (status, ""));
    }
}

#[test]
fn a_run_time_error_names_its_cause_and_calls() {
    let mut source = Source::default();
    let f = source.label("f");
    source.method("f", 0, &[Call(f)]).method("main", 0, &[Const(1), Const(0), Print, Call(f)]);
    let expected = "error: stack overflow at address 0 (`enter 0 2`)
  called from address 3 (`call 0`), 63 times
  called from address 14 (`call 0`)
  help: if the recursion does end, --stack raises the limit\n";
    for engine in ["native", "fast", "stack"] {
        let args = [FILE, "--stack", "1K", "--engine", engine];
        let file = source.object(Edition::Handout).to_bytes();
        assert_eq!(mjvm(&file, &args), (1, "1".into(), expected.into()));
    }
}

#[test]
fn traces_lists_and_verifies() {
    let file = object(&[Const(4), Const(0), Print]);
    let (status, stdout, trace) = mjvm(&file, &[FILE, "-debug"]);
    assert_eq!((status, stdout.as_str(), trace.lines().count()), (0, "4", 6));
    assert!(mjvm(&file, &[FILE, "--decode"]).1.contains("    5: print\n"));
    assert_eq!(mjvm(&file, &[FILE, "--verify"]).0, 0);

    let (status, findings, _) = mjvm(&object(&[Load(2), Pop]), &[FILE, "--verify"]);
    assert_eq!(status, 1);
    assert!(findings.starts_with("address 3 (`load_2`): local 2 is beyond"), "{findings}");
}

#[test]
fn a_trace_can_keep_to_a_range_and_show_the_locals() {
    let file = object(&[Const(4), Store(1), Load(1), Const(0), Print]);
    let expected = "    4: store_1              |                    | locals 0 4
    5: load_1               | 4                  | locals 0 4\n";
    let traced = mjvm(&file, &[FILE, "-debug", "--range", "4..5", "--locals"]);
    assert_eq!(traced, (0, "4".into(), expected.into()));
}

#[test]
fn verify_says_when_the_edition_is_what_is_wrong() {
    let blames_edition = |body, edition| {
        let (status, _, error) = mjvm(&object(body), &[FILE, "--verify", "--edition", edition]);
        (status, error.contains("of another edition"))
    };
    assert_eq!(blames_edition(&[], "classic"), (1, true));
    assert_eq!(blames_edition(&[Pop], "handout"), (1, false));
}

#[test]
fn a_trace_has_the_heap_addresses_of_the_edition_that_the_code_shows() {
    let file =
        main_of(&[New(2), New(2), DupX1, Pop, Pop, Pop]).object(Edition::Extended).to_bytes();
    assert!(mjvm(&file, &[FILE, "-debug", "--range", "6"]).2.ends_with("| 1 3\n"));
}

#[test]
fn check_names_the_suspect_and_a_plain_run_stays_lenient() {
    let file = object(&[Const(1), Const(0), Print, New(1), GetField(1), Pop]);
    let (status, output, error) = mjvm(&file, &[FILE, "--check"]);
    let expected = "error: address 9 (`getfield 1`): field 1 is beyond the object, which has 1 word and needs at least 2
  probably at fault: address 6 (`new 1`), which made the object
  help: `new` must";
    assert!(error.starts_with(expected) && (status, &*output) == (1, "1"), "{error}");
    assert_eq!(mjvm(&file, &[FILE]), (0, "1".into(), String::new()));
}

#[test]
fn a_size_that_is_given_lifts_the_limit_of_the_course() {
    let file = object(&[Const(200_000), NewArray(mjvm::Element::Word), Pop]);
    assert!(mjvm(&file, &[FILE, "--check"]).2.contains("heap overflow: the course's VM"));
    let (status, _, note) = mjvm(&file, &[FILE, "--check", "--heap", "1M"]);
    assert!(status == 0 && note.contains("no fault"), "{note}");
}

#[test]
fn what_a_looping_program_has_printed_gets_out() {
    // So much that it fills the buffer, and that machine code has printed the last of it.
    const COUNT: i32 = 300_000;
    let mut source = Source::default();
    let [again, idle] = ["again", "idle"].map(|name| source.label(name));
    source.at("main", &[Enter { params: 0, locals: 1 }]);
    source.at("again", &[Load(0), Const(7), Print, Inc(0, 1), Load(0), Const(COUNT)]);
    source.then(&[JumpIf(mjvm::Condition::Lt, again)]).at("idle", &[Inc(0, 1), Jump(idle)]);
    let expected: String = (0..COUNT).map(|number| format!("{number:7}")).collect();
    for engine in ["native", "fast", "stack"] {
        let file = source.object(Edition::Classic).to_bytes();
        let (mut child, _folder) = start(&file, &[FILE, "--engine", engine]);
        let mut printed = vec![0; expected.len()];
        child.stdout.take().unwrap().read_exact(&mut printed).unwrap();
        let is_looping = child.try_wait().unwrap().is_none();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(is_looping && printed == expected.as_bytes());
    }
}

#[test]
fn input_follows_a_program_on_standard_input() {
    let (mut child, _folder) = start(b"", &["-"]);
    let bytes = [object(&[Read, Const(0), Print]), b"42".to_vec()].concat();
    child.stdin.take().unwrap().write_all(&bytes).unwrap();
    assert_eq!(finish(child), (0, "42".into(), String::new()));
}

#[test]
fn a_prompt_is_shown_before_the_program_waits() {
    let (mut child, _folder) =
        start(&object(&[Const(63), Const(0), PrintByte, Read, Pop]), &[FILE]);
    let mut prompt = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    child.stdin.take().unwrap().write_all(b"1\n").unwrap();
    assert_eq!((&prompt, finish(child).0), (b"?", 0));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut source = Source::default();
    let again = source.label("again");
    source.at("main", &[]).at("again", &[Const(1), Const(9), Print, Jump(again)]);
    for engine in ["native", "fast", "stack"] {
        let file = source.object(Edition::Classic).to_bytes();
        let (mut child, _folder) = start(&file, &[FILE, "--engine", engine]);
        drop(child.stdout.take());
        assert_eq!(finish(child), (0, String::new(), String::new()));
    }
}

#[test]
fn has_help_and_a_version() {
    assert!(mjvm(b"", &["--help"]).1.contains("Examples:"));
    assert_eq!(mjvm(b"", &["--version"]).1, format!("mjvm {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn verify_reports_an_object_that_is_too_small() {
    let (status, findings, error) = mjvm(&object(&[New(1), GetField(1), Pop]), &[FILE, "--verify"]);
    assert!(findings.starts_with("address 3 (`new 1`): this object has 1 word"), "{findings}");
    assert!(status == 1 && error.contains("overlap"), "{error}");
}

#[test]
#[cfg(unix)]
fn escape_sequences_in_a_name_do_not_reach_the_terminal() {
    const NAME: &str = "a\x1b]0;title\x07\u{9b}2J";
    let [good, source, missing] =
        ["obj", "mj", "txt"].map(|extension| format!("{NAME}.{extension}"));
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(&good), object(&[])).unwrap();
    fs::write(folder.path().join(&source), "program P {}").unwrap();
    for args in [&[&good, "--verify"][..], &[&source], &[&missing], &["x.obj", &good]] {
        let mut command = command();
        command.args(args).current_dir(&folder).env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1");
        let done = command.output().unwrap();
        let text = String::from_utf8([done.stdout, done.stderr].concat()).unwrap();
        assert!(
            text.contains(r"a\u{1b}]0;title\u{7}\u{9b}2J") && !text.contains('\x07'),
            "{text:?}"
        );
    }
}

#[cfg(target_os = "linux")]
fn with_little_memory(file: &[u8], engine: &str, input: &str) -> (i32, String, String) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(FILE), file).unwrap();
    fs::write(folder.path().join("input"), input).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -v 65536 && exec "$@" <input"#, "sh", env!("CARGO_BIN_EXE_mjvm")]);
    shell.args([FILE, "--engine", engine]).current_dir(&folder);
    finish(shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_program_runs_with_little_address_space() {
    let run = |file: Vec<u8>, engine| with_little_memory(&file, engine, "");
    let array = |length| {
        object(&[Const(length), NewArray(mjvm::Element::Word), ArrayLength, Const(0), Print])
    };
    for engine in ["native", "fast", "stack"] {
        assert_eq!(run(array(100_000), engine), (0, "100000".into(), String::new()));
        let (status, _, error) = run(array(100_000_000), engine);
        assert!(status == 1 && error.contains("out of memory"), "{error}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_input_is_read_with_little_address_space() {
    let mut source = Source::default();
    let [f, again] = ["f", "again"].map(|name| source.label(name));
    source.method("f", 0, &[]).at("main", &support::table(0, &[("f", f)]));
    source.then(&[Enter { params: 0, locals: 1 }, Const(0), InvokeVirtual("f".into())]);
    // The stack engine starts again, and must not repeat what is out or waits to go out.
    source.then(&[Const(7), Const(0), Print, Const(8), Const(2), Print]);
    source.at("again", &[Inc(0, 1), Read, Const(0), JumpIf(mjvm::Condition::Ne, again)]);
    source.then(&[Load(0), Const(0), Print, Exit, Return]);
    let input = format!("{:9999} ", 1).repeat(2000) + "0";
    let ended = with_little_memory(&source.object(Edition::Extended).to_bytes(), "native", &input);
    assert_eq!(ended, (0, "7 82001".into(), String::new()));
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let mut source = Source::default();
    let [square, sum, test, end] = ["square", "sum", "test", "end"].map(|name| source.label(name));
    let (enter, leave) = (Enter { params: 1, locals: 1 }, [Exit, Return, Trap(1)]);
    source
        .at("square", &[enter.clone(), Load(0), Load(0), Arithmetic(mjvm::Operator::Mul)])
        .then(&leave);
    source.at("sum", &[enter]).at("test", &[Load(0), Const(0), JumpIf(mjvm::Condition::Le, end)]);
    source.then(&[Load(0), Call(square), Load(1), Arithmetic(mjvm::Operator::Add), Store(1)]);
    source.then(&[Inc(0, -1), Jump(test)]).at("end", &[Load(1)]).then(&leave);
    source.at(
        "main",
        &[Enter { params: 0, locals: 0 }, Const(3), Call(sum), Const(0), Print, Exit, Return],
    );
    let file = source.object(Edition::Extended).to_bytes();

    // A published crate comes without the manual.
    let Ok(manual) = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/vm.md"))
    else {
        return;
    };
    let manual = manual.replace('\r', "");
    let sessions: Vec<_> = manual.split("$ mjvm Sum.obj").skip(1).collect();
    assert_eq!(sessions.len(), 4);
    for session in sessions {
        let (options, shown) = session.split("\n```").next().unwrap().split_once('\n').unwrap();
        let args: Vec<_> = [FILE].into_iter().chain(options.split_whitespace()).collect();
        let (_, output, error) = mjvm(&file, &args);
        let printed = error + &output;
        assert!(
            shown.split("...").all(|part| printed.contains(part.trim_matches('\n'))),
            "{printed}"
        );
    }
}
