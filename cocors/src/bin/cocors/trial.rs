//! `cocors tokens` and `cocors parse`.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use cocors_generator::Model;
use cocors_kit::{Diagnostic, Source, files, render};
use cocors_tools::json;
use cocors_tools::trial::{self, Scanned, Tokens};

use super::args::{TreeForm, Trial};
use super::{Failure, analyse_quietly, read_grammar};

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
    if let Some(note) = trial::missing_scanner(&model) {
        render::show(&note, &grammar, trial.messages.format);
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
    let mut tokens = Tokens::new(&model, input.text());
    let mut out = BufWriter::new(io::stdout().lock());
    for Scanned { line, column, description, .. } in &mut tokens {
        writeln!(out, "{:<8} {description}", format!("{line}:{column}"))?;
    }
    out.flush()?;
    conclude(&tokens.errors(), &input, trial)
}

pub fn parse(trial: &Trial, form: &TreeForm) -> Result<(), Failure> {
    let Loaded { grammar, model, input } = load(trial)?;
    let (mut out, mut written) = (BufWriter::new(io::stdout().lock()), Ok(()));
    let mut write = |part: &dyn Display| {
        if written.is_ok() {
            written = write!(out, "{part}");
        }
    };
    let verdict = if form.json {
        let verdict = json::parse(&model, input.text(), &mut write);
        write(&'\n');
        verdict
    } else {
        trial::parse(&model, input.text(), &mut |tree| write(tree))
    };
    written?;
    out.flush()?;
    verdict.notes.iter().for_each(|note| render::show(note, &grammar, trial.messages.format));
    verdict.ambiguities.iter().for_each(|note| render::show(note, &input, trial.messages.format));
    conclude(&verdict.errors, &input, trial)
}
