//! Renames a variable or a block as an editor would, leaving the story's words alone.

pub fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

pub fn renamed(line: &str, old: &str, new: &str) -> String {
    let is_prose = line.trim_start().starts_with('|');
    let borders: &[char] = if is_prose { &['{', '}'] } else { &['"'] };
    let mut is_code = !is_prose;
    let mut result = String::new();
    for piece in line.split_inclusive(|letter| !is_in_name(letter)) {
        let word = piece.trim_end_matches(|letter| !is_in_name(letter));
        result += if is_code && word == old { new } else { word };
        result += &piece[word.len()..];
        if piece.ends_with(borders) {
            is_code = !is_code;
        }
    }
    result
}

#[test]
fn texts_and_longer_names_are_left_alone() {
    let line = r#"say "ice " + ice + lose_ice"#;
    assert_eq!(renamed(line, "ice", "x"), r#"say "ice " + x + lose_ice"#);
    assert_eq!(renamed("| ice {ice + 1}", "ice", "x"), "| ice {x + 1}");
}
