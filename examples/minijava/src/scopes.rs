//! The variables in scope, and their storage cells.

use std::collections::HashMap;

use crate::machine::Cell;
use crate::tree::{Name, Type};

#[derive(Clone, Copy)]
pub struct Variable<'src> {
    pub name: Name<'src>,
    pub ty: Type,
    pub cell: Cell,
}

#[derive(Default)]
pub struct Scopes<'src> {
    /// One map serves all scopes, since no name may hide another.
    variables: HashMap<&'src str, Variable<'src>>,
    /// The name in each cell that is in use.
    cells: Vec<&'src str>,
    cells_needed: usize,
}

/// An open scope: how many cells were in use before it.
pub struct Scope(usize);

impl<'src> Scopes<'src> {
    pub fn open(&self) -> Scope {
        Scope(self.cells.len())
    }

    /// Forgets the scope's variables, which frees their cells for later ones.
    pub fn close(&mut self, scope: Scope) {
        for name in self.cells.drain(scope.0..) {
            self.variables.remove(name);
        }
    }

    /// Fails with the variable that already has this name.
    pub fn declare(&mut self, name: Name<'src>, ty: Type) -> Result<(), Variable<'src>> {
        if let Some(earlier) = self.find(name) {
            return Err(earlier);
        }
        self.variables.insert(name.text, Variable { name, ty, cell: Cell(self.cells.len()) });
        self.cells.push(name.text);
        self.cells_needed = self.cells_needed.max(self.cells.len());
        Ok(())
    }

    pub fn find(&self, name: Name) -> Option<Variable<'src>> {
        self.variables.get(name.text).copied()
    }

    /// The most cells that were in use at once.
    pub fn cells_needed(&self) -> usize {
        self.cells_needed
    }
}
