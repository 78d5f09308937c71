//! Base 85: four bytes are a number, written as five digits. Base 64 would add 40 KiB to each page,
//! and the usual alphabets for base 85 have a `<`. `web/page/main.js` decodes it.
//!
//! The bytes `0, 0, 1, 0` are 256, which is 3 × 85 + 1. So the digits are `0 0 0 3 1`, or `(((+)`.

/// The digits are the characters from this one on, with `~` in place of `<`.
const ZERO: u8 = b'(';

/// The bytes are padded with zeros to a multiple of four.
pub fn encode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.chunks(4) {
        let mut word = [0; 4];
        word[..chunk.len()].copy_from_slice(chunk);
        for place in (0..5).rev() {
            let digit = u32::from_be_bytes(word) / 85_u32.pow(place) % 85;
            text.push(char::from(ZERO + digit as u8));
        }
    }
    text.replace('<', "~")
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_pads_the_last_number_and_opens_no_tag() {
        assert_eq!(super::encode(&[0, 0, 0, 20, 0, 0, 1]), "((((~(((+)");
    }
}
