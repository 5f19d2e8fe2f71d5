//! Method tables, by which a call finds the method of the receiver's class.

use std::collections::HashMap;
use std::ops::Range;

use mjvm::{Instruction, MethodName};

use super::Sema;
use crate::code::{Item, Label};
use crate::diagnostic::Diagnostic;
use crate::edition::Limits;
use crate::operand::{Mode, Operand};
use crate::span::Span;
use crate::symtab::{ClassId, ObjId, ObjKind, Type};

#[derive(Debug, Default)]
pub struct Tables<'src> {
    /// The static data that they take, after the global variables.
    pub words: usize,
    /// The items of the code buffer that fill them, which only the Belgrade machine needs.
    pub filled_by: Range<usize>,
    /// For each name of a method of a class, the shapes that such methods have.
    pub shapes: HashMap<&'src str, Vec<Shape>>,
    targets: HashMap<ObjId, Vec<Target>>,
}

/// What a call does to the expression stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    params: usize,
    has_result: bool,
}

/// Where a call goes if word 0 of the receiver is `table`.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub table: usize,
    pub entry: Label,
}

impl Tables<'_> {
    /// One target for each class that has objects, and has or inherits `method`.
    pub fn targets(&self, method: ObjId) -> &[Target] {
        self.targets.get(&method).map_or(&[], Vec::as_slice)
    }
}

impl Sema<'_> {
    /// Emits the start-up code that writes each class's method table after the global variables.
    pub(super) fn fill_method_tables(&mut self, main: Span) {
        let (first_item, most) = (self.code.items.len(), Limits::of(self.edition).globals);
        for class in self.tab.classes() {
            if self.tab[class].is_abstract {
                continue;
            }
            let (at, table) = (self.tab[class].span, self.globals + self.tables.words);
            let words = self.method_table(class, table);
            if words.is_empty() {
                continue;
            }
            if table + words.len() > most {
                if self.globals <= most {
                    let message = format!(
                        "the global variables and method tables need more than {most} words of static data"
                    );
                    self.report(Diagnostic::error(at, message));
                }
                return;
            }
            self.tab[class].table = Some(table);
            self.tables.words += words.len();
            for (address, word) in (table..).zip(words) {
                self.code.put(at, word);
                self.code.store(Operand::new(Mode::Global(address), Type::Int, at));
            }
        }
        self.tables.filled_by = first_item..self.code.items.len();
        let signed = Limits::SIGNED.globals;
        if self.globals <= signed && self.globals + self.tables.words > signed {
            self.check_limit(signed + 1, |l| l.globals, "words of globals and method tables", main);
        }
    }

    /// The instructions that push each word of a class's method table; none if it has no methods.
    fn method_table(&mut self, class: ClassId, table: usize) -> Vec<Item> {
        let all = self.tab.lineage(Some(class)).flat_map(|class| &self.tab[class].methods);
        let methods: Vec<_> = all.copied().collect();
        // The class's own methods come first, so the first of each name overrides the rest.
        let mut listed = HashMap::new();
        let mut words = Vec::new();
        for method in methods {
            let ObjKind::Method(entry) = self.tab[method].kind else {
                continue;
            };
            let entry = *listed.entry(self.tab[method].name).or_insert_with(|| {
                let name = self.table_name(method);
                let name = name.words().iter().chain(&[MethodName::END]);
                words.extend(name.map(|&word| Item::from(Instruction::Const(word))));
                words.push(Item::Address(entry));
                entry
            });
            self.tables.targets.entry(method).or_default().push(Target { table, entry });
        }
        if !words.is_empty() {
            words.push(Instruction::Const(MethodName::END_OF_TABLE).into());
        }
        words
    }

    /// The name by which `invokevirtual` finds a method. The instruction has no signature, so to
    /// keep the code verifiable, unrelated methods `f` of other shapes become `f$2`, `f$3`, ...
    pub(super) fn table_name(&mut self, method: ObjId) -> MethodName {
        let method = &self.tab[method];
        let shape = Shape { params: method.params.len(), has_result: method.ty != Type::Void };
        let shapes = self.tables.shapes.entry(method.name).or_default();
        let index = shapes.iter().position(|&other| other == shape).unwrap_or_else(|| {
            shapes.push(shape);
            shapes.len() - 1
        });
        match index {
            0 => method.name.into(),
            _ => format!("{}${}", method.name, index + 1).as_str().into(),
        }
    }
}
