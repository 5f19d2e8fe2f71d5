//! Words errors as `FILE:LINE:COL: error: text`, each above an excerpt of its line.

use std::ops::Range;

use crate::{FAULTS_SHOWN, Fault};

const MESSAGE_CHARS: usize = 240;
/// Characters of an excerpt before the fault, and from the fault on.
const EXCERPT_CHARS: usize = 50;

const RED: &str = "\x1b[1;31m";
const YELLOW: &str = "\x1b[1;33m";
const CYAN: &str = "\x1b[1;36m";
const PLAIN: &str = "\x1b[0m";

pub fn headline(place: &str, message: &str) -> String {
    format!("{}: {RED}error{PLAIN}: {}\n", visible(place), clipped_message(message))
}

pub fn warning(place: &str, message: &str) -> String {
    format!("{}: {YELLOW}warning{PLAIN}: {message}\n", visible(place))
}

pub fn faults(name: &str, text: &str, faults: &[Fault]) -> String {
    let mut report = String::new();
    for fault in faults.iter().take(FAULTS_SHOWN) {
        report += &headline(&place(name, text, fault.span.start), &fault.message);
        report += &excerpt(text, &fault.span, RED);
        if let Some((span, note)) = &fault.note {
            let place = visible(&place(name, text, span.start));
            report += &format!("{place}: {CYAN}note{PLAIN}: {}\n", clipped_message(note));
            report += &excerpt(text, span, CYAN);
        }
    }
    if faults.len() > FAULTS_SHOWN {
        report += &headline(name, &format!("only the first {FAULTS_SHOWN} errors are shown"));
    }
    report
}

fn place(name: &str, text: &str, pos: usize) -> String {
    let line = text[..pos].matches('\n').count() + 1;
    let column = line_before(text, pos).chars().count() + 1;
    format!("{name}:{line}:{column}")
}

fn line_before(text: &str, pos: usize) -> &str {
    text[..pos].rsplit('\n').next().unwrap_or_default()
}

fn excerpt(text: &str, span: &Range<usize>, colour: &str) -> String {
    let before = visible(&keep_end(line_before(text, span.start), EXCERPT_CHARS));
    let rest = text[span.start..].lines().next().unwrap_or_default();
    let marked = rest.char_indices().take(EXCERPT_CHARS).filter(|&(at, _)| at < span.len()).count();
    let (margin, carets) = (" ".repeat(before.chars().count()), "^".repeat(marked.max(1)));
    let rest = visible(&keep_start(rest, EXCERPT_CHARS));
    format!("  | {before}{rest}\n  | {margin}{colour}{carets}{PLAIN}\n")
}

/// A message may quote a name of any length. Its end says what is wrong, so the middle goes.
fn clipped_message(message: &str) -> String {
    if message.chars().nth(MESSAGE_CHARS).is_none() {
        return visible(message);
    }
    let start: String = message.chars().take(MESSAGE_CHARS / 2).collect();
    visible(&(start + &keep_end(message, MESSAGE_CHARS / 2)))
}

fn keep_start(text: &str, chars: usize) -> String {
    match text.char_indices().nth(chars) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

fn keep_end(text: &str, chars: usize) -> String {
    match text.char_indices().nth_back(chars) {
        Some((at, last_cut)) => format!("...{}", &text[at + last_cut.len_utf8()..]),
        None => text.to_owned(),
    }
}

/// Tabs would shift the carets, and other control characters would steer the terminal.
fn visible(text: &str) -> String {
    text.replace('\t', " ").replace(char::is_control, "\u{FFFD}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, list: &[Fault]) -> String {
        anstream::adapter::strip_str(&faults("f", text, list)).to_string()
    }

    #[test]
    fn columns_count_characters() {
        let fault = Fault::new(7..10, "bad").with_note(0..1, "see");
        assert_eq!(
            shown("a\r\n\té öx y\r\n", &[fault]),
            "f:2:4: error: bad\n  |  é öx y\n  |    ^^\nf:1:1: note: see\n  | a\n  | ^\n"
        );
    }

    #[test]
    fn long_lines_long_messages_and_long_lists_are_cut() {
        let text = "é".repeat(100_000);
        let fault = Fault::new(100_000..200_000, format!("`{text}` is unknown"));
        let report = shown(&text, &vec![fault; 100]);
        assert!(report.starts_with("f:1:50001: error: `éé"));
        assert_eq!(report.matches("` is unknown").count(), FAULTS_SHOWN);
        assert!(report.lines().all(|line| line.chars().count() < 300));
        assert!(report.ends_with("only the first 20 errors are shown\n"));
    }
}
