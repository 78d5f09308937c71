//! Recognises English in Windows-1252.
//!
//! A detector of code pages judges by the bytes that are not ASCII, and English has too few: it
//! reads `£5` as `Ł5` and `naïve` as `naīve`.

/// The signs that word processors and English keyboards add to ASCII.
const SIGNS: &str = "‘’“”–—…•·£€¢¥©®™°½¼¾×÷±§«»²³µ\u{a0}";
/// These stand beside letters. The others stand beside figures or spaces.
const PUNCTUATION: &str = "‘’“”–—…«»™®°µ\u{a0}";
/// The letters of the words and names that English has borrowed.
const BORROWED_LETTERS: &str = "àáâãäåæçèéêëíîïñóôöøúûüœÀÁÅÆÇÉÖÜ";
/// Words that are frequent in English, and neither in other languages nor in BLOKS itself.
const COMMON_WORDS: [&str; 8] = ["the", "you", "your", "that", "this", "it", "what", "there"];
/// So few accented words tell a detector nothing, and Windows-1252 is the likeliest page by far.
const TOO_FEW_TO_JUDGE: usize = 2;

pub(crate) enum Likelihood {
    No,
    /// Nothing speaks against it.
    Possible,
    /// It has more common English words than accented ones.
    Likely,
}

/// `text` has been decoded as Windows-1252.
pub(crate) fn of(text: &str) -> Likelihood {
    let chars: Vec<char> = text.chars().collect();
    if !(0..chars.len()).all(|at| fits(&chars, at)) {
        return Likelihood::No;
    }
    let (mut common, mut accented) = (0, 0);
    for word in text.split(|c: char| !c.is_ascii_alphabetic() && !BORROWED_LETTERS.contains(c)) {
        let accents = word.chars().filter(|c| !c.is_ascii()).count();
        // A word in another alphabet comes out as nothing but accents.
        if accents > 1 && accents * 2 > word.chars().count() + 1 {
            return Likelihood::No;
        }
        accented += usize::from(accents > 0);
        common += usize::from(
            COMMON_WORDS
                .iter()
                .any(|common| word.eq_ignore_ascii_case(common)),
        );
    }
    if common > accented {
        Likelihood::Likely
    } else if accented <= TOO_FEW_TO_JUDGE {
        Likelihood::Possible
    } else {
        Likelihood::No
    }
}

/// Whether English could have this character where it stands.
fn fits(chars: &[char], at: usize) -> bool {
    let c = chars[at];
    if c.is_ascii() || BORROWED_LETTERS.contains(c) || PUNCTUATION.contains(c) {
        return true;
    }
    let is_letter = |at: Option<usize>| {
        at.and_then(|at| chars.get(at))
            .is_some_and(|c| c.is_alphabetic())
    };
    // Polish "był" comes out as "by³", but "m²" is a unit.
    let may_follow_letter = c == '²';
    SIGNS.contains(c)
        && !is_letter(Some(at + 1))
        && (may_follow_letter || !is_letter(at.checked_sub(1)))
}
