//! Large sets of characters, such as Unicode's letters.

/// A bit for each character, in pages of 512. Equal pages, such as the empty ones, are stored once.
pub struct CharTable {
    /// Which of the `pages` holds each 512 characters.
    pub index: &'static [u16],
    pub pages: &'static [[u64; 8]],
}

impl CharTable {
    #[inline]
    pub fn contains(&self, c: char) -> bool {
        let code = c as usize;
        let page = self.index.get(code / 512).map(|&page| &self.pages[usize::from(page)]);
        page.is_some_and(|words| (words[code / 64 % 8] >> (code % 64)) & 1 != 0)
    }
}
