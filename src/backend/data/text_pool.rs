//! Many short texts that are written as one run of bytes.

use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct TextPool {
    pub bytes: Vec<u8>,
    offsets: FxHashMap<Vec<u8>, usize>,
}

impl TextPool {
    /// The offset of `text`, which a NUL follows.
    pub fn add(&mut self, text: &[u8]) -> usize {
        if let Some(&offset) = self.offsets.get(text) {
            return offset;
        }
        let offset = self.bytes.len();
        self.offsets.insert(text.to_vec(), offset);
        self.bytes.extend(text);
        self.bytes.push(0);
        offset
    }
}
