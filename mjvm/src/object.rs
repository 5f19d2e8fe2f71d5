//! The object file: `MJ`, three big-endian words, and the code.

use crate::Address;

const MAGIC: &[u8; 2] = b"MJ";
const HEADER_BYTES: usize = 14;

/// A compiled program. Its code is only bytes here; [`Program`](crate::Program) gives it meaning.
///
/// ```
/// use mjvm::ObjectFile;
///
/// let bytes = b"MJ\0\0\0\x05\0\0\0\x02\0\0\0\0\x30\0\0\x31\x2f";
/// let object = ObjectFile::from_bytes(bytes)?;
/// assert_eq!((object.code().len(), object.data_words()), (5, 2));
/// assert_eq!(object.to_bytes(), bytes);
/// # Ok::<(), mjvm::LoadError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ObjectFile {
    code: Vec<u8>,
    data_words: u32,
    start: Address,
}

/// Why bytes are not an [`ObjectFile`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// There are no bytes at all.
    #[error("the file is empty")]
    Empty,
    /// The bytes do not start with `MJ`.
    #[error("not a MicroJava object file: it does not start with `MJ`")]
    Foreign,
    /// The file ends within its header or its code.
    #[error("the object file is cut short: it has {found} bytes and needs {expected}")]
    Cut {
        /// The length that the header implies.
        expected: usize,
        /// The length of the file.
        found: usize,
    },
    /// The header claims more than [`ObjectFile::MAX_CODE_BYTES`].
    #[error("the header claims {0} bytes of code; the limit is {max}", max = ObjectFile::MAX_CODE_BYTES)]
    CodeTooLarge(usize),
    /// The header claims more than [`ObjectFile::MAX_DATA_WORDS`].
    #[error("the header claims {0} words of static data; the limit is {max}", max = ObjectFile::MAX_DATA_WORDS)]
    DataTooLarge(u32),
    /// `mainPC` is not an address in the code.
    #[error("the header puts main at address {start}, outside the {code_bytes} bytes of code")]
    StartOutsideCode {
        /// `mainPC`, signed, since compilers write -1 when there is no `main`.
        start: i32,
        /// The size of the code.
        code_bytes: usize,
    },
}

impl ObjectFile {
    /// The most code that a file may hold.
    pub const MAX_CODE_BYTES: usize = 4 << 20;
    /// The most static data that a file may ask for. Instructions reach the first 65,536 words.
    pub const MAX_DATA_WORDS: u32 = 1 << 20;

    pub(crate) fn new(code: Vec<u8>, data_words: u32, start: Address) -> Result<Self, LoadError> {
        if code.len() > Self::MAX_CODE_BYTES {
            Err(LoadError::CodeTooLarge(code.len()))
        } else if data_words > Self::MAX_DATA_WORDS {
            Err(LoadError::DataTooLarge(data_words))
        } else if start.index() >= code.len() {
            Err(LoadError::StartOutsideCode { start: start.0 as i32, code_bytes: code.len() })
        } else {
            Ok(ObjectFile { code, data_words, start })
        }
    }

    /// Reads a file's contents. Bytes after the code are ignored.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        if bytes.is_empty() {
            return Err(LoadError::Empty);
        }
        if !bytes.starts_with(MAGIC) && !MAGIC.starts_with(bytes) {
            return Err(LoadError::Foreign);
        }
        let cut = |expected| LoadError::Cut { expected, found: bytes.len() };
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>().ok_or(cut(HEADER_BYTES))?;
        let (words, _) = header[MAGIC.len()..].as_chunks();
        let [code_bytes, data_words, start] = [0, 1, 2].map(|i| u32::from_be_bytes(words[i]));
        let code_bytes = code_bytes as usize;
        if code_bytes > Self::MAX_CODE_BYTES {
            return Err(LoadError::CodeTooLarge(code_bytes));
        }
        let code = rest.get(..code_bytes).ok_or(cut(HEADER_BYTES + code_bytes))?;
        Self::new(code.to_vec(), data_words, Address(start))
    }

    /// The file's contents.
    pub fn to_bytes(&self) -> Vec<u8> {
        let words = [self.code.len() as u32, self.data_words, self.start.0].map(u32::to_be_bytes);
        [MAGIC, words.as_flattened(), &self.code].concat()
    }

    /// The encoded instructions.
    pub fn code(&self) -> &[u8] {
        &self.code
    }

    /// The size of the static data.
    pub fn data_words(&self) -> u32 {
        self.data_words
    }

    /// Where the program starts: `mainPC`.
    pub fn start(&self) -> Address {
        self.start
    }
}
