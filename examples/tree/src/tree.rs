//! The binary tree, and its dump.

use std::io::{self, Write};

pub type Tree<'src> = Option<Box<Node<'src>>>;

pub struct Node<'src> {
    pub name: &'src str,
    pub left: Tree<'src>,
    pub right: Tree<'src>,
}

impl<'src> Node<'src> {
    pub fn leaf(name: &'src str) -> Self {
        Self { name, left: None, right: None }
    }

    /// Writes the name, then the children, each line of theirs starting with `margin`.
    /// Recursion is safe, as the parser limits the depth.
    pub fn dump(&self, margin: &str, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.name)?;
        if let Some(left) = &self.left {
            let (branch, below) = if self.right.is_some() { ('├', '│') } else { ('└', ' ') };
            write!(out, "{margin}{branch}─ left: ")?;
            left.dump(&format!("{margin}{below}  "), out)?;
        }
        if let Some(right) = &self.right {
            write!(out, "{margin}└─ right: ")?;
            right.dump(&format!("{margin}   "), out)?;
        }
        Ok(())
    }
}
