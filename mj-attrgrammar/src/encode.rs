//! From the code buffer to an object file for one edition's machine.

use mjvm::{Address, AssembleErrorKind, Assembler, Edition, Instruction, ObjectFile};

use crate::code::{Item, Label};
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::Limits;
use crate::sema::Sema;
use crate::span::Span;
use crate::symtab::Class;

#[derive(Clone, Debug)]
pub struct Encoded {
    pub edition: Edition,
    pub object: ObjectFile,
    /// Each instruction's address, ascending, with the source text that it comes from.
    pub places: Vec<(Address, Span)>,
}

/// Encodes a program without errors: for `edition`, or for the first machine that can hold it.
pub fn encode(sema: &Sema<'_>, edition: Option<Edition>) -> Result<Encoded, Diagnostic> {
    if let Some(at) = sema.code.overflow {
        return Err(too_much_code(at));
    }
    let has_tables = sema.tab.classes().any(|class| sema.tab[class].table.is_some());
    let encoded = match edition {
        Some(edition) => encode_for(sema, edition),
        None if has_tables => encode_for(sema, Edition::Extended),
        None => encode_for(sema, Edition::Handout).or_else(|_| encode_for(sema, Edition::Classic)),
    }?;
    let size = encoded.object.code().len();
    match Limits::of(edition).code_bytes {
        Some(most) if size > most => {
            let within = encoded.places.partition_point(|(address, _)| address.0 as usize <= most);
            let edition = encoded.edition;
            let message =
                format!("the code takes {size} bytes, but the {edition} edition allows {most}");
            Err(Diagnostic::error(encoded.places[within - 1].1, message)
                .help("this is where the limit is passed; without `--edition` it does not apply"))
        }
        _ => Ok(encoded),
    }
}

fn encode_for(sema: &Sema<'_>, edition: Edition) -> Result<Encoded, Diagnostic> {
    let mut assembler = Assembler::new();
    let labels: Vec<_> = (0..sema.code.labels).map(|_| assembler.label()).collect();
    let target = |label: Label| labels[label.0];
    let first_field = usize::from(edition == Edition::Extended);
    let mut spans = Vec::new();
    for &(ref item, at) in &sema.code.items {
        let offset = |number: usize| {
            let message = "this field lies beyond the 32767 words that an instruction can reach";
            i16::try_from(first_field + number).map_err(|_| Diagnostic::error(at, message))
        };
        let mut put = |instruction| _ = assembler.push(instruction);
        match *item {
            Item::Plain(ref instruction) => put(instruction.clone()),
            Item::Here(label) => assembler.bind(target(label)),
            Item::Jump(None, label) => put(Instruction::Jump(target(label))),
            Item::Jump(Some(op), label) => put(Instruction::JumpIf(op, target(label))),
            Item::Call(label) => put(Instruction::Call(target(label))),
            Item::Address(label) => put(Instruction::ConstAddress(target(label))),
            Item::GetField(number) => put(Instruction::GetField(offset(number)?)),
            Item::PutField(number) => put(Instruction::PutField(offset(number)?)),
            Item::New(class) => {
                let class = &sema.tab[class];
                put(Instruction::New(object_words(class, edition, at)?));
                if let Some(table) = class.table {
                    put(Instruction::Dup);
                    put(Instruction::Const(table as i32));
                    put(Instruction::PutField(0));
                }
            }
        }
        spans.resize(assembler.instructions().len(), at);
    }

    let start = target(sema.start.unwrap_or_default());
    match assembler.assemble(edition, start, sema.data_size as u32) {
        Ok(assembly) => {
            let places = assembly.addresses.into_iter().zip(spans).collect();
            Ok(Encoded { edition, object: assembly.object, places })
        }
        Err(error) => {
            let at = error.index.map_or(sema.program_name.span, |index| spans[index]);
            Err(match error.kind {
                AssembleErrorKind::ProgramTooLarge => too_much_code(at),
                AssembleErrorKind::JumpTooFar => Diagnostic::error(at, error.to_string())
                    .help("shorten the methods: a table in an array takes less code than a chain of `if`s"),
                _ => Diagnostic::error(at, error.to_string()),
            })
        }
    }
}

/// The size of an object. It is never 0, or two objects without fields would be `==`.
fn object_words(class: &Class<'_>, edition: Edition, at: Span) -> Result<u16, Diagnostic> {
    // The operand of `new` is a signed 16-bit count: of bytes on the extended machine, else of words.
    let (table, units_per_word) = if edition == Edition::Extended { (1, 4) } else { (0, 1) };
    let most = i16::MAX as usize / units_per_word - table;
    if class.fields > most {
        let (name, fields) = (quoted(class.name), class.fields);
        let message = format!("{name} has {fields} fields, but `new` can make room for {most}");
        return Err(Diagnostic::error(at, message));
    }
    Ok((table + class.fields).max(1) as u16)
}

fn too_much_code(at: Span) -> Diagnostic {
    let most = ObjectFile::MAX_CODE_BYTES >> 20;
    Diagnostic::error(at, format!("the code is too large: an object file holds {most} MiB"))
}
