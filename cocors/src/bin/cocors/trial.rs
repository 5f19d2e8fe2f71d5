//! `cocors tokens` and `cocors parse`.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::args::Trial;
use super::{Failure, analyse_quietly, read_grammar};
use cocors_generator::Model;
use cocors_generator::back::frames::parser::{Kind, Scan};
use cocors_generator::middle::grammar::Definition;
use cocors_generator::wording::{UNCLOSED_COMMENT, look_alike, quoted};
use cocors_kit::{Diagnostic, Report, Severity, Source, files, render};
use cocors_tools::interpret::tree::{Tree, describe};
use cocors_tools::interpret::{self, Scanner};

const INPUT_BYTES: usize = 64 << 20;

struct Loaded {
    grammar: Source,
    model: Model,
    input: Source,
}

fn load(trial: &Trial) -> Result<Loaded, Failure> {
    if trial.grammar == Path::new("-") && trial.file == Path::new("-") {
        return Err(Failure::Usage("only one of the grammar and the input can be `-`".into()));
    }
    let grammar = read_grammar(&trial.grammar)?;
    let model = analyse_quietly(&grammar, trial.messages)?;
    if let Some(token) =
        model.grammar.tokens.iter().find(|token| matches!(token.definition, Definition::External))
    {
        let text =
            "tokens without a definition are never found here, as they need a hand-written scanner";
        render::show(
            &Diagnostic::new(Severity::Note, token.span, text),
            &grammar,
            trial.messages.format,
        );
    }
    let (name, bytes) = files::read_input(&trial.file, INPUT_BYTES)?;
    Ok(Loaded { grammar, model, input: Source::decoded(name, bytes) })
}

fn conclude(errors: &[Diagnostic], input: &Source, trial: &Trial) -> Result<(), Failure> {
    errors.iter().for_each(|error| render::show(error, input, trial.messages.format));
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

pub fn tokens(trial: &Trial) -> Result<(), Failure> {
    let Loaded { model, input, .. } = load(trial)?;
    let (mut scanner, mut out) =
        (Scanner::new(&model, input.text()), BufWriter::new(io::stdout().lock()));
    let mut report = Report::default();
    // Columns are counted on from the last token, since a line can be very long.
    let (mut counted_to, mut column) = (0, 1);
    loop {
        let token = scanner.scan();
        if token.kind == Kind::Eof {
            break;
        }
        let start = token.pos;
        column = input.text()[counted_to..start]
            .chars()
            .fold(column, |column, c| if c == '\n' { 1 } else { column + 1 });
        counted_to = start;
        let place = format!("{}:{column}", input.line(start));
        writeln!(out, "{place:<8} {}", describe(token, &model.grammar))?;
        if scanner.unclosed_comment().is_some() {
            let message = scanner.explanation().unwrap_or(UNCLOSED_COMMENT.into());
            report.add(Diagnostic::error(token.span(), message));
        } else if token.kind.0 == model.grammar.invalid.0 {
            let text = token.val;
            let mut error =
                Diagnostic::error(token.span(), format!("{} is not a valid token", quoted(text)));
            error.help = text.chars().find_map(look_alike);
            report.add(error);
        }
    }
    out.flush()?;
    conclude(&report.finish(), &input, trial)
}

pub fn parse(trial: &Trial) -> Result<(), Failure> {
    let Loaded { grammar, model, input } = load(trial)?;
    let mut tree = Tree::new(&model.grammar, BufWriter::new(io::stdout().lock()));
    let (recovery, scanner) =
        (model.grammar.directives.recovery, Scanner::new(&model, input.text()));
    let mut written = Ok(());
    let outcome = interpret::parse(&model, recovery, input.text(), scanner, &mut |depth, event| {
        if written.is_ok() {
            written = tree.add(depth, event);
        }
    });
    written?;
    tree.finish()?;
    for &resolver in &outcome.resolvers_met {
        let note = Diagnostic::new(Severity::Note, resolver, "this resolver cannot be run here")
            .help("it was taken as true whenever the next token fitted, so the generated parser may decide otherwise");
        render::show(&note, &grammar, trial.messages.format);
    }
    conclude(&outcome.errors.iter().map(interpret::diagnostic).collect::<Vec<_>>(), &input, trial)
}
