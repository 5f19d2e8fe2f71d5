//! Calls of the methods in `library.mj`, and the linking that appends them to a program.

use mjvm::Instruction;

use super::Sema;
use crate::FULL_SET;
use crate::code::{Item, Label};
use crate::span::Span;
use crate::symtab::ObjKind;

/// A method of the library that programs call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    NewSet,
    Add,
    AddAll,
    Union,
    PrintSet,
    FindWord,
    FindByte,
}

impl Routine {
    fn name(self) -> &'static str {
        match self {
            Self::NewSet => "newSet",
            Self::Add => "add",
            Self::AddAll => "addAll",
            Self::Union => "union",
            Self::PrintSet => "printSet",
            Self::FindWord => "findWord",
            Self::FindByte => "findByte",
        }
    }
}

impl Sema<'_> {
    /// Calls `routine`, whose arguments are on the stack.
    pub(super) fn call_routine(&mut self, routine: Routine, at: Span) {
        let known = self.routines.iter().find(|(other, _)| *other == routine).map(|known| known.1);
        let entry = known.unwrap_or_else(|| {
            let entry = self.code.new_label();
            self.routines.push((routine, entry));
            entry
        });
        self.code.put(at, Item::Call(entry));
    }

    pub fn needs_library(&self) -> bool {
        !self.routines.is_empty()
    }

    /// Appends the methods of the compiled `library` that the program calls, and those that they
    /// call. Their code has the empty span, since none of the program's text is its source.
    pub fn link(&mut self, mut library: Sema<'_>) {
        let entry_of = |name| match library.meaning(name) {
            Some(ObjKind::Function(entry)) => entry,
            _ => unreachable!("library.mj has a method `{name}`"),
        };
        let (full, print_padded) = (entry_of("full"), entry_of("printPadded"));
        // For each call from the program, the library's label and the program's own.
        let calls: Vec<_> =
            self.routines.iter().map(|&(routine, own)| (entry_of(routine.name()), own)).collect();
        let mut needed: Vec<_> = calls.iter().map(|call| call.0).collect();
        let entries: Vec<_> =
            library.bodies.iter().map(|body| entry_of(library.tab[body.method].name)).collect();

        // The library's labels are numbered on from the program's.
        let first_label = self.code.labels;
        self.code.labels += library.code.labels;
        let moved = |label: Label| Label(first_label + label.0);

        // A method calls only earlier ones, so going backwards finds all that are needed.
        for entry in entries.into_iter().rev() {
            let items = library.code.cut(entry);
            if !needed.contains(&entry) {
                continue;
            }
            calls.iter().filter(|call| call.0 == entry).for_each(|call| self.code.here(call.1));
            for (item, _) in items {
                let item = match item {
                    Item::Call(callee) if callee == full => Instruction::Trap(FULL_SET).into(),
                    Item::Call(callee) if callee == print_padded => Instruction::Print.into(),
                    Item::Call(callee) => {
                        needed.push(callee);
                        Item::Call(moved(callee))
                    }
                    Item::Here(label) => Item::Here(moved(label)),
                    Item::Jump(condition, label) => Item::Jump(condition, moved(label)),
                    other => other,
                };
                self.code.put(Span::default(), item);
            }
        }
    }
}
