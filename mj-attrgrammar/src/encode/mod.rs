//! From the code buffer to an object file: which machine it is for, and whether it fits there.

mod lower;

use mjvm::{Address, Instruction, ObjectFile};

use crate::code::Item;
use crate::diagnostic::Diagnostic;
use crate::edition::Limits;
use crate::sema::Sema;
use crate::span::Span;
use crate::{Options, Vm};

#[derive(Clone, Debug)]
pub struct Encoded {
    pub vm: Vm,
    pub object: ObjectFile,
    /// The offset of an object's first field: 1 if word 0 tells the object's class.
    pub first_field: usize,
    /// Each instruction's address, ascending, with the source text that it comes from.
    pub places: Vec<(Address, Span)>,
}

/// Encodes a program without errors.
pub fn encode(
    sema: &Sema<'_>,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Encoded, Diagnostic> {
    if let Some(at) = sema.code.overflow {
        return Err(too_much_code(at));
    }
    let encoded = match options.vm.or(options.edition.map(Vm::from)) {
        Some(vm) => lower::encode_for(sema, vm),
        None if sema.needs_belgrade => encode_for_belgrade_if_it_fits(sema, warnings),
        None => encode_for_handout_or_linz(sema),
    }?;
    let size = encoded.object.code().len();
    match options.edition.zip(Limits::of(options.edition).code_bytes) {
        Some((edition, most)) if size > most => {
            let within = encoded.places.partition_point(|(address, _)| address.0 as usize <= most);
            let message =
                format!("the code takes {size} bytes, but the {edition} edition allows {most}");
            // The library's code has no place in the source.
            let spans = encoded.places[..within].iter().map(|place| place.1);
            let at = spans.rev().find(|&span| span != Span::default()).unwrap_or_default();
            Err(Diagnostic::error(at, message)
                .help("this is where the limit is passed; without `--edition` it does not apply"))
        }
        _ => Ok(encoded),
    }
}

fn encode_for_belgrade_if_it_fits(
    sema: &Sema<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Encoded, Diagnostic> {
    lower::encode_for(sema, Vm::Belgrade).or_else(|error| {
        let encoded = encode_for_handout_or_linz(sema).map_err(|_| error.clone())?;
        let message = format!(
            "the program is too large for the Belgrade machine, so it is encoded for the {} one",
            encoded.vm
        );
        warnings.push(Diagnostic::warning(error.span, message).help(error.message));
        Ok(encoded)
    })
}

/// The handout's machine serves if it has every instruction, and its absolute jumps reach.
fn encode_for_handout_or_linz(sema: &Sema<'_>) -> Result<Encoded, Diagnostic> {
    let needs_linz = |(item, _): &(Item, Span)| {
        matches!(item, Item::Plain(Instruction::Inc(..) | Instruction::Dup | Instruction::Dup2))
    };
    if !sema.code.items.iter().any(needs_linz)
        && let Ok(encoded) = lower::encode_for(sema, Vm::Handout)
    {
        return Ok(encoded);
    }
    lower::encode_for(sema, Vm::Linz)
}

fn too_much_code(at: Span) -> Diagnostic {
    let most = ObjectFile::MAX_CODE_BYTES >> 20;
    Diagnostic::error(at, format!("the code is too large: an object file holds {most} MiB"))
}
