//! Decoding, places and messages.

use cocors_kit::{Diagnostic, Report, Severity, Source, Span, closest, decode};

fn guessed(source: &Source) -> String {
    let chars = source.text().char_indices();
    chars.filter(|&(at, c)| source.guessed(at..at + c.len_utf8())).map(|(_, c)| c).collect()
}

#[test]
fn a_stray_byte_leaves_the_valid_sequences_alone() {
    assert_eq!(decode(b"caf\xC3\xA9 \xA7 \xE2\x82\xAC\x80"), "café § €€");
    assert_eq!(decode(b"caf\xE9"), "café");
    assert_eq!(decode(b"\xE2\x82 \xC3\xA9"), "â‚ é");
}

#[test]
fn guesses_are_found_whatever_the_line_ends() {
    let bytes = b"\xC3\xA9\r\n\r\n\xA7a\r\xE2\x82\r\n\xC3\xA4\x80\x1A";
    assert_eq!(guessed(&Source::new("f", bytes)), "§â‚€");
    assert_eq!(guessed(&Source::decoded("f", bytes)), "§â‚€");
    assert_eq!(guessed(&Source::new("f", b"\xEF\xBB\xBFa\xE2\x82b\xFFc")), "\u{FFFD}\u{FFFD}");
    assert_eq!(guessed(&Source::new("f", b"a\0b\0\xE9\0c\0")), "");
}

#[test]
fn the_warning_points_at_the_guess() {
    let source = Source::new("f", b"a\r\n'\xE9'");
    assert_eq!(source.guess_warning(0..3), None);
    let warning = source.guess_warning(2..6).unwrap().headline(&source);
    assert_eq!(
        warning,
        "f:2:2: warning: this byte is not UTF-8, so it is read as Windows-1252: `é`"
    );
}

#[test]
fn lines_and_columns_count_characters() {
    let source = Source::decoded("dir/f", "a\r\néöx\r\n");
    assert_eq!(source.position(7), "dir/f:2:3");
    assert_eq!(source.slice(source.line_span(7)), "éöx");
    assert_eq!(source.span_of(&source.text()[3..5]), Span { start: 3, end: 5 });
    assert_eq!(source.file_name(), "f");
}

#[test]
fn a_report_is_sorted_and_capped() {
    let mut report = Report::default();
    (0..300).rev().for_each(|at| report.add(Diagnostic::error(at..at, "bad")));
    assert!(report.is_full(Severity::Error) && !report.has(Severity::Warning));
    let all = report.finish();
    assert!(all.is_sorted_by_key(|diagnostic| diagnostic.span().start));
    assert_eq!(all[Report::LIMIT].message(), "only 200 errors are shown");
}

#[test]
fn only_near_names_are_suggested() {
    assert_eq!(closest("lenght", ["width", "length"].into_iter()), Some("length"));
    assert_eq!(closest("x", ["y"].into_iter()), None);
}

#[cfg(feature = "render")]
mod excerpts {
    use cocors_kit::render::with_excerpts;

    use super::*;

    #[test]
    fn control_characters_are_never_shown() {
        const EVIL: &str = "\x1B[2J\x07\u{9B}\r\u{202E}!";
        let source = Source::verbatim(format!("a\n{EVIL}"), format!("x {EVIL} y"));
        let error = Diagnostic::error(0..1, EVIL).label(EVIL).related(2..3, EVIL);
        let error = error.note(EVIL).help(EVIL);
        let (human, short) = (with_excerpts(&error, &source), error.to_line(&source));
        assert_eq!(human.matches(r"\u{1b}[2J").count(), 6, "{human}");
        assert!(!human.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202E}'));
        assert!(short.starts_with(r"a\n\u{1b}[2J") && !short.contains(char::is_control));
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let source = Source::new("f", format!("first\n{0}here{0}", "é".repeat(50_000)));
        let error =
            Diagnostic::error(100_006..100_010, "bad").related(0..5, "a").related(6..8, "b");
        let shown = with_excerpts(&error, &source);
        for part in ["f:2:50001", "éhereé", "^^^^", "first", "f:2:1: b"] {
            assert!(shown.contains(part) && shown.len() < 1000, "{shown}");
        }
    }

    #[test]
    fn every_span_can_be_drawn() {
        let source = Source::decoded("f", "é\r\n\n\tb\u{85}\r\n");
        let places = || (0..=source.text().len()).filter(|&at| source.text().is_char_boundary(at));
        for (start, end) in places().flat_map(|a| places().map(move |b| (a.min(b), a.max(b)))) {
            let error = Diagnostic::error(start..end, "bad").related(end..end, "see");
            assert!(with_excerpts(&error, &source).starts_with("error: bad"));
        }
    }
}
