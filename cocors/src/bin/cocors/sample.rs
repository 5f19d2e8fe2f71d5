//! `cocors sample`.

use std::io::{self, Write};

use cocors_kit::render;
use cocors_tools::sample::sample;

use super::args::Sampling;
use super::{Failure, analyse_quietly, read_grammar};

pub fn write(args: &Sampling) -> Result<(), Failure> {
    let grammar = read_grammar(&args.grammar)?;
    let model = analyse_quietly(&grammar, args.messages)?;
    let show = |diagnostic: &_| render::show(diagnostic, &grammar, args.messages.format);
    let sample = sample(&model, args.seed, args.size).map_err(|error| {
        show(&error);
        Failure::Reported
    })?;
    sample.remarks.iter().for_each(show);
    let mut out = io::stdout().lock();
    out.write_all(sample.text.as_bytes())?;
    Ok(out.flush()?)
}
