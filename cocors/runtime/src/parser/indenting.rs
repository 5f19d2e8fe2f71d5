//! Tells the user of an edit where lines matter: its text must keep or mend their indentation.

use super::*;

/// The most tokens that the text of a shift may cover.
const LONGEST_SHIFT: usize = 2_000;

/// What a [`Mend`] has besides.
#[derive(Default)]
pub struct LineMend {
    pub shift: Option<Shift>,
    /// All of the new text, for a shift.
    pub text: Option<String>,
    /// The text for a `@line_end`.
    pub line_break: String,
    pub has_no_text: bool,
}

impl LineMend {
    /// Panic mode does not know where its lines would start.
    pub fn of_panic(edit: &Edit, tables: &Tables<'_>) -> Self {
        let has_no_text = tables.layout.is_some()
            && edit.insert.iter().any(|&kind| tables.sample_of(kind).is_empty());
        Self { has_no_text, ..Self::default() }
    }
}

impl<'src> Mend<'src> {
    pub fn keep_lines(
        &mut self,
        edit: &Edit,
        stretch: &mut Stretch<'_, 'src>,
        rules: &LayoutRules,
    ) -> Option<()> {
        let lining = stretch.lining(edit.at)?;
        let (is_at_start, blanks) = (!lining.is_before_gap, blanks(lining.layout.block.latest));
        if let Some(shift) = edit.shift {
            self.lines.shift = Some(shift);
            self.lines.has_no_text = self.shift_text(shift, edit.at, stretch, rules).is_none();
            return Some(());
        }
        self.lines.line_break = format!("\n{blanks}");
        if is_at_start && edit.delete == 0 {
            self.span = self.token.pos..self.token.pos;
            // The last line may have no line break, or be a comment.
            self.lines.has_no_text = self.token.kind == Kind::Eof && !stretch.text.ends_with('\n');
        }
        // What comes to stand first in a line must lose the blanks before it.
        if edit.insert.last().map_or(is_at_start, |&last| last == rules.line_end) {
            let rest = stretch.text.get(self.span.end..)?;
            self.span.end += rest.len() - rest.trim_start_matches([' ', '\t']).len();
        }
        Some(())
    }

    /// Gives each line that is shifted other blanks in the place of those that the first has.
    fn shift_text(
        &mut self,
        shift: Shift,
        at: usize,
        stretch: &mut Stretch<'_, 'src>,
        rules: &LayoutRules,
    ) -> Option<()> {
        let (text, from) = (stretch.text, stretch.line(at, rules)?.indentation);
        let first = stretch.next_with_text(at, rules);
        let place = |token: Token<'_>| {
            let start = text[..token.pos].rfind(['\n', '\r']).unwrap_or(0);
            Indentation::place_in_gap(text, start..token.pos)
        };
        (self.token, self.span) = (stretch.tokens[first], place(stretch.tokens[first])?);
        let mut shifted = blanks(shift.to);
        for index in first + 1..=first + LONGEST_SHIFT {
            stretch.symbol(index).filter(|_| index < first + LONGEST_SHIFT)?;
            let starts_line = is_layout(stretch.tokens[index - 1], text, rules)
                && !is_layout(stretch.tokens[index], text, rules);
            let Some(line) = stretch.line(index, rules).filter(|it| starts_line || it.is_end)
            else {
                continue;
            };
            let is_back = shift.scope == Scope::Lines && line.indentation == shift.to;
            if shift.scope == Scope::Line || is_back || line.is_end || line.indentation < from {
                break;
            }
            let old = place(stretch.tokens[index])?;
            shifted += text.get(self.span.end..old.start)?;
            shifted += &blanks(shift.to);
            self.span.end = old.end.min(old.start + from.characters);
        }
        self.lines.text = Some(shifted);
        Some(())
    }
}

/// The tabs and then the spaces that make up an indentation.
fn parts(Indentation { columns, characters }: Indentation) -> [usize; 2] {
    let tabs = (columns - characters).div_ceil(7);
    [tabs, characters - tabs]
}

fn blanks(indentation: Indentation) -> String {
    let [tabs, spaces] = parts(indentation);
    "\t".repeat(tabs) + &" ".repeat(spaces)
}

pub fn shift_advice(Shift { to, scope }: Shift) -> String {
    let counted = parts(to).into_iter().zip(["tab", "space"]).filter(|&(count, _)| count > 0);
    let plural = |count| if count == 1 { "" } else { "s" };
    let width: Vec<_> =
        counted.map(|(count, name)| format!("{count} {name}{}", plural(count))).collect();
    let others = if scope == Scope::Line { "" } else { ", and the lines after it likewise" };
    match width.is_empty() {
        true => format!("should not be indented{others}"),
        false => format!("should be indented by {}{others}", width.join(" and ")),
    }
}
