//! Collects the words of a grammar into lines.

#[derive(Default)]
pub struct Outline<'src> {
    pub text: String,
    words: Vec<&'src str>,
    /// `IGNORE` lines, which follow all `COMMENTS` in an outline but need not in a grammar.
    held_lines: String,
}

impl<'src> Outline<'src> {
    pub fn word(&mut self, word: &'src str) {
        self.words.push(word);
    }

    pub fn end_line(&mut self) {
        let line = self.take_line();
        self.text += &line;
    }

    pub fn line(&mut self, word: &'src str) {
        self.word(word);
        self.end_line();
    }

    pub fn hold_line_back(&mut self) {
        let line = self.take_line();
        self.held_lines += &line;
    }

    pub fn add_held_lines(&mut self) {
        self.text += &std::mem::take(&mut self.held_lines);
    }

    fn take_line(&mut self) -> String {
        std::mem::take(&mut self.words).join(" ") + "\n"
    }
}
