//! A hash that may be written to disk.

/// The FNV-1a hash. Unlike the standard library's, it is the same in every release.
#[derive(Clone, Copy)]
pub struct Fnv(pub u64);

impl Default for Fnv {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Fnv {
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self::default().with(bytes)
    }

    /// The hash with one more part added.
    pub fn with(self, bytes: impl AsRef<[u8]>) -> Self {
        self.with_each(bytes.as_ref().iter().copied())
    }

    /// Like [`Self::with`], with ASCII letters in lower case.
    pub fn with_lowercase(self, word: &str) -> Self {
        self.with_each(word.bytes().map(|byte| byte.to_ascii_lowercase()))
    }

    /// The hash folded into 32 bits.
    pub fn short(self) -> u32 {
        (self.0 ^ (self.0 >> 32)) as u32
    }

    fn with_each(self, bytes: impl Iterator<Item = u8>) -> Self {
        const PRIME: u64 = 0x100_0000_01b3;
        // This byte ends each part, which keeps "ab", "c" apart from "a", "bc".
        const END_OF_PART: u8 = 0xff;
        let mut hash = self.0;
        for byte in bytes.chain([END_OF_PART]) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
        }
        Self(hash)
    }
}
