//! Runs an example's command from its tests.

use std::process::Stdio;

use snapbox::cmd::{Command, OutputAssert};

/// The path of a command: `Example(env!("CARGO_BIN_EXE_name"))`.
#[derive(Debug, Clone, Copy)]
pub struct Example(pub &'static str);

impl Example {
    /// Runs the command with `input` as its standard input.
    pub fn run(self, args: &[&str], input: &[u8]) -> OutputAssert {
        Command::new(self.0).env("NO_COLOR", "1").args(args).stdin(input).assert()
    }

    /// What the command prints for `input`, on which it must succeed.
    #[track_caller]
    pub fn output(self, flags: &[&str], input: impl AsRef<[u8]>) -> String {
        let done = self.run(&[flags, &["-"]].concat(), input.as_ref()).success().stderr_eq("");
        String::from_utf8_lossy(&done.get_output().stdout).into_owned()
    }

    /// The errors and notes for `input`, on which the command must fail, as `LINE:COL: error: text`.
    #[track_caller]
    pub fn errors(self, flags: &[&str], input: impl AsRef<[u8]>) -> Vec<String> {
        let done = self.run(&[flags, &["-"]].concat(), input.as_ref()).code(1);
        let report = String::from_utf8_lossy(&done.get_output().stderr);
        report.lines().filter_map(|line| line.strip_prefix("<stdin>:")).map(str::to_owned).collect()
    }

    /// Checks that the first error for `input` is at `place` (`LINE:COL`) and mentions `words`.
    #[track_caller]
    pub fn rejects(self, input: impl AsRef<[u8]>, place: &str, words: &str) {
        let error = &self.errors(&[], input)[0];
        assert!(error.starts_with(&format!("{place}: error: ")), "{error}");
        assert!(error.contains(words), "{error}");
    }

    /// Checks that the only error for `input` is that it is nested too deeply.
    #[track_caller]
    pub fn finds_too_deep(self, input: impl AsRef<[u8]>) {
        let errors = self.errors(&[], input);
        assert!(matches!(&errors[..], [only] if only.contains("nested too deeply")), "{errors:?}");
    }

    /// Checks what all commands have in common. `sample` is a valid input.
    pub fn follows_the_conventions(self, sample: &str) {
        self.run(&["--help"], b"").success().stdout_eq("...\nExamples:\n...\n");
        self.run(&["--version"], b"").success().stdout_eq("[..] [..].[..].[..]\n");
        self.run(&[], b"").code(2);
        self.run(&["."], b"").code(2).stderr_eq(".: error: this is a folder, not a file\n");
        self.run(&["absent"], b"").code(2).stderr_eq("absent: error: there is no such file\n");
        let escaped = self.run(&["\x1B[2J"], b"").code(2);
        assert!(escaped.get_output().stderr.starts_with(br"\u{1b}[2J: error"));
        self.run(&["-"], b"MJ\0\0\0\x09\x01\x02").code(1).stderr_eq("[..] binary file[..]\n");
        self.reads_files_as_people_save_them(sample);
        self.ends_quietly_on_a_closed_pipe(sample);
    }

    /// Leaves out each word of `sample` in turn, so that actions meet tokens that repairs insert.
    /// `flags` must keep the command from running a program that may no longer end.
    pub fn survives_any_missing_word(self, flags: &[&str], sample: &str) {
        let words: Vec<&str> = sample.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        let mut rejected = 0;
        for index in (0..words.len()).filter(|&index| !words[index].trim().is_empty()) {
            let text = [&words[..index], &words[index + 1..]].concat().concat();
            let done = self.run(&[flags, &["-"]].concat(), text.as_bytes());
            let status = done.get_output().status.code();
            assert!(matches!(status, Some(0 | 1)), "{status:?} for {text}");
            rejected += usize::from(status == Some(1));
        }
        assert!(rejected > 0);
    }

    fn reads_files_as_people_save_them(self, sample: &str) {
        let (clean, marked) = (self.output(&[], sample), format!("\u{FEFF}{sample}"));
        let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(self.output(&[], utf16), clean);
        for saved in [
            marked,
            sample.replace('\n', "\r\n"),
            sample.replace('\n', "\r"),
            sample.replace('\n', " \t\n\n"),
            format!("\n{}\x1A", sample.trim_end()),
        ] {
            assert_eq!(self.output(&[], &saved), clean, "{saved:?}");
        }
    }

    fn ends_quietly_on_a_closed_pipe(self, sample: &str) {
        let mut command = std::process::Command::new(self.0);
        command.arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().expect("the command is built");
        drop(child.stdout.take());
        let stdin = child.stdin.as_mut().expect("standard input is a pipe");
        std::io::Write::write_all(stdin, sample.as_bytes()).expect("the command reads its input");
        let done = child.wait_with_output().expect("the command ends");
        OutputAssert::new(done).success().stderr_eq("");
    }
}
