//! The words of a question, and how the manual may put each of them.

const MOST_TERMS: usize = 12;
const FILLER: &str = "a an the how do i to of is in what my can does why and from for on with";

/// What readers type, the trade's words included, and the starts of the words that the manual has for it.
const READERS_WORDS: [(&str, &str); 40] = [
    ("idempotency idempotent idempotence dedupe deduplicate", "repeat a write, safe to repeat, idempotency"),
    ("refund rma chargeback reimburse", "credit, returns"),
    ("backorder backordered eta", "back-order"),
    ("vin", "chassis"),
    ("rego registration numberplate license licence", "plate"),
    ("po purchaseorder", "order, procurement"),
    ("quote quotation bid rfq", "offer, basket"),
    ("cart", "basket"),
    ("bill billing", "invoice"),
    ("shipping postage courier", "freight"),
    ("vat", "gst, tax"),
    ("price pricing", "money, amount"),
    ("insurer insurance", "work provider, work-provider"),
    ("bodyshop workshop garage panelbeater", "repairer"),
    ("dealer dealership wrecker dismantler distributor", "supplier"),
    ("ro workorder", "job"),
    ("car", "vehicle"),
    ("genuine", "oem"),
    ("salvage lkq secondhand", "recycled"),
    ("inventory unavailable shortage", "stock"),
    ("sku mpn", "part number, part_number"),
    ("photo picture attachment", "image"),
    ("catalog", "catalogue"),
    ("login signin auth", "authentication, credential"),
    ("apikey", "api key, credential"),
    ("pagination paginate paging", "cursor, paged"),
    ("throttle throttling ratelimit", "rate limit, rate_limit"),
    ("backoff", "retr, pause"),
    ("timeout", "time-out"),
    ("callback notification", "webhook"),
    ("hmac signing", "signature"),
    ("resend redeliver redelivery", "replay"),
    ("ngrok tunnel", "listen"),
    ("sdk", "client, library"),
    ("swagger", "openapi"),
    ("fixture", "scenario, seed"),
    ("chaos outage simulate", "fault"),
    ("dashboard workbench ui gui", "console"),
    ("log logs logging", "journal"),
    ("production prod", "going live, real api"),
];

pub struct Term {
    /// What was typed, without its ending.
    pub stem: String,
    /// That, and the manual's own words for it.
    forms: Vec<String>,
}

/// Enough for "retries" to find "retry", and "expired" to find "expiry".
pub fn stem(word: &str) -> &str {
    let stem = ["ies", "ing", "ed", "s", "y", "e"].iter().find_map(|ending| word.strip_suffix(ending));
    // Without its last letter, "quote" would find "quota".
    stem.filter(|stem| stem.len() >= if word.ends_with('e') { 5 } else { 4 }).unwrap_or(word)
}

fn own_words_for(word: &str) -> Option<&'static str> {
    let word = word.replace('-', "");
    let is_meant = |known: &str| stem(known) == stem(&word) || word.strip_suffix('s') == Some(known);
    READERS_WORDS.iter().find(|(typed, _)| typed.split(' ').any(is_meant)).map(|(_, own)| *own)
}

impl Term {
    fn new(word: &str) -> Self {
        let own = own_words_for(word).into_iter().flat_map(|words| words.split(", "));
        let mut forms: Vec<String> = own.chain([stem(word)]).map(String::from).collect();
        forms.sort();
        forms.dedup_by(|later, earlier| later.starts_with(&**earlier));
        Self { stem: stem(word).into(), forms }
    }

    /// Where a word of this lower-case text starts with it, so that "vin" is not found in "giving".
    pub fn places_in<'a>(&'a self, text: &'a str) -> impl Iterator<Item = usize> {
        let is_letter =
            |at: Option<usize>| at.and_then(|at| text.as_bytes().get(at)).is_some_and(u8::is_ascii_alphabetic);
        // Two letters start too many words.
        let fits = move |(at, form): &(usize, &str)| {
            !is_letter(at.checked_sub(1)) && (form.len() > 2 || !is_letter(at.checked_add(form.len())))
        };
        self.forms.iter().flat_map(|form| text.match_indices(form.as_str())).filter(fits).map(|(at, _)| at)
    }

    pub fn is_in(&self, text: &str) -> bool {
        self.places_in(text).next().is_some()
    }
}

/// `query` is in lower case. Two words that the table knows as one, such as "back order", are one term.
pub fn terms_of(query: &str) -> Vec<Term> {
    let words = query.split(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).map(|word| word.trim_matches('.'));
    let mut words = words.filter(|word| !word.is_empty()).peekable();
    let mut terms = Vec::new();
    while let Some(word) = words.next().filter(|_| terms.len() < MOST_TERMS) {
        if let Some(next) = words.next_if(|next| own_words_for(&[word, next].concat()).is_some()) {
            terms.push(Term::new(&[word, next].concat()));
        } else if FILLER.split(' ').all(|it| it != word) {
            terms.push(Term::new(word));
        }
    }
    terms
}
