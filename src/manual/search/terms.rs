//! The words of a question, and how the manual may put each of them.

use std::sync::LazyLock;

use super::synonyms::synonyms_of;
use super::words::words_of;

pub const MOST_TERMS: usize = 12;
const MOST_WORDS: usize = 50;
/// Anything longer is a pasted key or id.
const LONGEST_WORD: usize = 24;
const SYNONYM_WORTH: f64 = 0.7;
/// In the order of the alphabet.
const FILLER: &str = "a about actually again also am an and any anything are as at be been being but by can could d \
    did do does doing for from happen happens has have here how i if in into is it its just know like ll look looks m \
    me mean means my need of on or our please possible s should so some something t than that the their them then \
    there these they this those through to us use using ve want was way we were what when where whether which who why \
    will with would you your";

/// Split once, since each word of each matching title is looked up.
static FILLER_WORDS: LazyLock<Vec<&str>> = LazyLock::new(|| FILLER.split(' ').collect());

/// Words that must follow each other.
pub struct Form {
    pub phrase: String,
    pub worth: f64,
}

pub struct Term {
    /// In lower case.
    pub word: String,
    /// The best come first.
    pub forms: Vec<Form>,
}

impl Term {
    pub fn new(word: &str) -> Self {
        // "timeout" finds "time-out".
        let halves = (3..word.len().saturating_sub(1)).filter_map(|at| word.split_at_checked(at));
        let spellings = [word.into()].into_iter().chain(halves.map(|(start, end)| format!("{start} {end}")));
        let synonyms = synonyms_of(word).map(|phrase| Form { phrase: phrase.into(), worth: SYNONYM_WORTH });
        Self { word: word.into(), forms: spellings.map(|phrase| Form { phrase, worth: 1.0 }).chain(synonyms).collect() }
    }
}

pub fn is_filler(word: &str) -> bool {
    FILLER_WORDS.binary_search(&&*word.to_ascii_lowercase()).is_ok()
}

pub fn terms_of(query: &str) -> Vec<Term> {
    let query = query.to_ascii_lowercase();
    let words = || words_of(&query).filter(|word| word.len() <= LONGEST_WORD).take(MOST_WORDS);
    let (has_only_filler, mut words) = (words().all(is_filler), words().peekable());
    let mut terms = Vec::new();
    while let Some(word) = words.next().filter(|_| terms.len() < MOST_TERMS) {
        let joined = words.peek().map(|next| [word, next].concat());
        if let Some(joined) = joined.as_ref().filter(|joined| synonyms_of(joined).next().is_some()) {
            words.next();
            terms.push(Term::new(joined));
        } else if has_only_filler || !is_filler(word) {
            let mut term = Term::new(word);
            // "quick start" finds "quickstart".
            term.forms.splice(..0, joined.map(|phrase| Form { phrase, worth: 1.0 }));
            terms.push(term);
        }
    }
    terms
}

/// The flags, settings and codes in a question, in lower case.
pub fn names_in(query: &str) -> Vec<String> {
    let pieces = query.split(|it: char| !it.is_ascii_alphanumeric() && !"-_".contains(it));
    let names = pieces.filter(|piece| piece.len() > 3 && (piece.starts_with("--") || piece.contains('_')));
    names.take(MOST_TERMS).map(str::to_ascii_lowercase).collect()
}
