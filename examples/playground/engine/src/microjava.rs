//! Compiles a program, and lists an object file.

use cocors_kit::Diagnostic;
use mj_attrgrammar::{self as mjc, Compiled, Options, Vm};
use mjvm::{Address, Edition, Instruction, ObjectFile, Program};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::text::Text;

/// `course` names an edition, or is empty. It chooses the machine, and if `strict` the language.
#[wasm_bindgen]
pub fn compile(source: &str, course: &str, strict: bool) -> String {
    let (text, course) = (Text::new(source), course.parse::<Edition>().ok());
    let mut options = Options::default();
    (options.vm, options.edition) = (course.map(Vm::from), course.filter(|_| strict));
    let compiled = match mjc::compile_with(source, &options) {
        Ok(compiled) => compiled,
        Err(rejected) => {
            let problems = problems(&rejected.diagnostics, &text);
            return json!({ "problems": problems, "symbols": "", "code": null }).to_string();
        }
    };
    // As `mjc --run`, it leaves the Linz machine unnamed unless that was asked for.
    let edition = course.or((compiled.vm() != Vm::Linz).then(|| compiled.edition()));
    let mut code = code(compiled.object(), edition, |address| origin(&compiled, address, &text));
    let variables = compiled.variables().into_iter();
    code["variables"] = variables
        .map(|it| json!({ "name": it.name, "method": it.method, "number": it.number }))
        .collect();
    let problems = problems(compiled.warnings(), &text);
    json!({ "problems": problems, "symbols": compiled.symbols(), "code": code }).to_string()
}

/// The code of an object file, or why it is none.
#[wasm_bindgen]
pub fn load(bytes: &[u8], course: &str) -> String {
    match ObjectFile::from_bytes(bytes) {
        Ok(object) => code(&object, course.parse().ok(), |_| None),
        Err(error) => error.to_string().into(),
    }
    .to_string()
}

fn problems(diagnostics: &[mjc::Diagnostic], text: &Text) -> Value {
    let convert = |mjc::Diagnostic { severity, message, span, related, help, .. }: &_| {
        let mut plain = match severity {
            mjc::Severity::Error => Diagnostic::error(span.clone(), message),
            mjc::Severity::Warning => Diagnostic::warning(span.clone(), message),
        };
        plain.help.clone_from(help);
        related.iter().fold(plain, |all, (at, words)| all.related(at.clone(), words))
    };
    text.problems(&diagnostics.iter().map(convert).collect::<Vec<_>>())
}

fn origin(compiled: &Compiled, address: Address, text: &Text) -> Option<Value> {
    let place = compiled.locate(address)?;
    Some(json!({ "line": text.line(place.span.start), "method": place.method }))
}

/// The listing of `mjvm --decode`, and for each instruction its row there and its origin.
fn code(
    object: &ObjectFile,
    edition: Option<Edition>,
    origin: impl Fn(Address) -> Option<Value>,
) -> Value {
    let program = Program::new(object.clone(), edition);
    let listing = program.listing().to_string();
    let instructions = listing.lines().zip(1..).filter_map(|(line, row): (_, usize)| {
        let at = Address(line.split_once(':')?.0.trim().parse().ok()?);
        let calls = matches!(
            program.decode(at).map(|it| it.instruction),
            Ok(Instruction::Call(_) | Instruction::InvokeVirtual(_))
        );
        Some(json!({ "address": at.0, "row": row, "calls": calls, "origin": origin(at) }))
    });
    json!({
        "bytes": object.to_bytes(),
        "edition": edition.map_or("", Edition::name),
        "showsEdition": program.edition().is_some(),
        "instructions": instructions.collect::<Value>(),
        "listing": listing.trim_end(),
        "variables": [],
    })
}
