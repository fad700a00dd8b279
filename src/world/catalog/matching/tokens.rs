//! Cuts text into lower-case words, and remembers the punctuation that matters.

/// What came between a word and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    Space,
    /// As in "L/H".
    Slash,
    /// A comma, a bracket or a dash that stands alone.
    Break,
}

pub(super) struct Token {
    pub text: String,
    pub gap: Gap,
}

/// A plate, chassis number or part number without its case, spaces and dashes of any kind.
pub(in crate::world) fn plain_code(code: &str) -> String {
    code.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase).collect()
}

/// Nothing for a soft hyphen or a combining accent, which sit inside a word.
fn plain_letter(lower_case: char) -> Option<char> {
    match lower_case {
        '\u{ad}' | '\u{300}'..='\u{36f}' => None,
        // Full-width forms, from Japanese catalogues.
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(lower_case).saturating_sub(0xfee0)),
        'à'..='å' | 'ā' => Some('a'),
        'è'..='ë' | 'ē' => Some('e'),
        'ì'..='ï' | 'ī' => Some('i'),
        'ò'..='ö' | 'ō' => Some('o'),
        'ù'..='ü' | 'ū' => Some('u'),
        '\\' | '\u{2044}' | '\u{2215}' => Some('/'),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        other => Some(other),
    }
}

pub(super) fn plain_text(text: &str) -> String {
    text.chars().flat_map(char::to_lowercase).filter_map(plain_letter).collect()
}

pub(super) fn tokens_of(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let (mut word, mut gap) = (String::new(), Gap::Space);
    let text = plain_text(text);
    let mut letters = text.chars().chain([' ']).peekable();
    while let Some(letter) = letters.next() {
        if letter.is_alphanumeric() {
            word.push(letter);
            continue;
        }
        let ends_word = !word.is_empty();
        if ends_word {
            tokens.push(Token { text: std::mem::take(&mut word), gap });
            gap = Gap::Space;
        }
        match letter {
            // A mark-up, as in "LKQ +25%".
            '+' if letters.peek().is_some_and(char::is_ascii_digit) => {}
            '&' | '+' => tokens.push(Token { text: "and".into(), gap: std::mem::replace(&mut gap, Gap::Space) }),
            '/' => gap = gap.max(Gap::Slash),
            ',' | ';' | ':' | '|' | '(' | ')' | '[' | ']' => gap = Gap::Break,
            '-' if !ends_word => gap = Gap::Break,
            _ => {}
        }
    }
    tokens
}

/// "Clip" for "clips". A word that only looks plural is cut too, but alike in the catalogue and the estimate.
pub(super) fn singular(word: &str) -> &str {
    word.strip_suffix('s').filter(|stem| stem.len() > 2 && !stem.ends_with('s')).unwrap_or(word)
}
