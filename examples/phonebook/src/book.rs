//! The entries of a phone book, and their dump.

use std::fmt;

#[derive(Default)]
pub struct Entry<'src> {
    pub family_name: String,
    pub first_names: Vec<&'src str>,
    pub numbers: Vec<Number<'src>>,
}

pub struct Number<'src> {
    pub kind: NumberKind,
    /// With its `+`.
    pub country_code: &'src str,
    /// Without the `0` that only callers within the country dial.
    pub city_code: &'src str,
    /// Grouped as in the input, with one blank between groups.
    pub digits: String,
}

#[derive(Clone, Copy)]
pub enum NumberKind {
    Home,
    Office,
    Mobile,
}

/// An `out` attribute starts as its default, so the grammar sets only what the input gives.
impl Default for Number<'_> {
    fn default() -> Self {
        Self { kind: NumberKind::Home, country_code: "+44", city_code: "20", digits: String::new() }
    }
}

impl Number<'_> {
    pub fn push_digits(&mut self, group: &str) {
        if !self.digits.is_empty() {
            self.digits.push(' ');
        }
        self.digits.push_str(group);
    }
}

impl NumberKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Home => "home",
            Self::Office => "office",
            Self::Mobile => "mobile",
        }
    }
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}, {}", self.family_name, self.first_names.join(" "))?;
        for Number { kind, country_code, city_code, digits } in &self.numbers {
            writeln!(f, "  {:6} {country_code} (0){city_code} {digits}", kind.name())?;
        }
        Ok(())
    }
}
