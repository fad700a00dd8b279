//! Finds the catalogue part that an estimator meant.

use std::collections::BTreeSet;

use super::{Area, CatalogPart};

/// Applied in order to whole words, so a phrase must come before the words in it.
const SYNONYMS: &[(&str, &str)] = &[
    ("left hand side", "left"),
    ("right hand side", "right"),
    ("left hand", "left"),
    ("right hand", "right"),
    ("left side", "left"),
    ("right side", "right"),
    ("l h", "left"),
    ("r h", "right"),
    ("lh", "left"),
    ("rh", "right"),
    ("lhs", "left"),
    ("rhs", "right"),
    ("l", "left"),
    ("r", "right"),
    ("lf", "left front"),
    ("rf", "right front"),
    ("lhf", "left front"),
    ("rhf", "right front"),
    ("lhr", "left rear"),
    ("rhr", "right rear"),
    ("frt", "front"),
    ("back", "rear"),
    ("light", "lamp"),
    ("headlight", "headlamp"),
    ("head lamp", "headlamp"),
    ("taillight", "tail lamp"),
    ("taillamp", "tail lamp"),
    ("foglight", "fog lamp"),
    ("foglamp", "fog lamp"),
    ("wing mirror", "door mirror"),
    ("side mirror", "door mirror"),
    ("fender", "guard"),
    ("wing", "guard"),
    ("mudguard", "guard"),
    ("hood", "bonnet"),
    ("trunk", "boot"),
    ("bootlid", "boot lid"),
    ("tail gate", "tailgate"),
    ("liftgate", "tailgate"),
    ("windshield", "windscreen"),
    ("grill", "grille"),
    ("fascia", "cover"),
    ("rocker", "sill"),
    ("assembly", ""),
    ("assy", ""),
    ("the", ""),
];

/// A plate, chassis number or part number without its case, spaces and dashes of any kind.
pub(super) fn plain_code(code: &str) -> String {
    code.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase).collect()
}

type Words = BTreeSet<String>;

fn words_of(name: &str) -> Words {
    let lower = name.to_lowercase();
    let mut words: Vec<_> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    for (synonym, usual) in SYNONYMS {
        if !words.iter().any(|word| synonym.starts_with(word)) {
            continue;
        }
        let phrase: Vec<_> = synonym.split(' ').collect();
        if let Some(at) = words.windows(phrase.len()).position(|window| window == phrase) {
            words.splice(at..at.saturating_add(phrase.len()), usual.split_whitespace());
        }
    }
    words.into_iter().map(String::from).collect()
}

struct Candidate<'a> {
    part: &'a CatalogPart,
    number: String,
    /// Its name first, then its aliases.
    names: Vec<Words>,
}

impl Candidate<'_> {
    /// Like an exact match, but "front" or "rear" may be left out, or added where it is true of the part.
    fn loosely_named(&self, asked: &Words) -> bool {
        let area = match self.part.area {
            Some(Area::Front) => "front",
            Some(Area::Rear) => "rear",
            _ => "",
        };
        self.names.iter().any(|name| {
            name.difference(asked).all(|word| word == "front" || word == "rear")
                && asked.difference(name).all(|word| word == area)
        })
    }

    fn on_other_side_from(&self, asked: &Words) -> bool {
        let named = |side: &str| self.names.first().is_some_and(|name| name.contains(side));
        (asked.contains("left") && named("right")) || (asked.contains("right") && named("left"))
    }
}

pub(super) struct Matcher<'a>(Vec<Candidate<'a>>);

impl<'a> Matcher<'a> {
    pub fn new(parts: &'a [CatalogPart]) -> Self {
        let candidate = |part: &'a CatalogPart| Candidate {
            part,
            number: plain_code(&part.part_number),
            names: [&part.name].into_iter().chain(&part.aliases).map(|name| words_of(name)).collect(),
        };
        Self(parts.iter().map(candidate).collect())
    }

    /// Nothing if no part fits, or if several fit equally well.
    pub fn find(&self, name: Option<&str>, part_number: Option<&str>) -> Option<&'a CatalogPart> {
        let asked = words_of(name.unwrap_or_default());
        let number = part_number.map(plain_code);
        let tests: [&dyn Fn(&Candidate) -> bool; 3] =
            [&|it| number.as_ref() == Some(&it.number), &|it| !asked.is_empty() && it.names.contains(&asked), &|it| {
                !asked.is_empty() && it.loosely_named(&asked)
            }];
        let mut rounds = tests.iter().map(|test| self.0.iter().filter(|it| test(it)).collect::<Vec<_>>());
        match rounds.find(|found| !found.is_empty())?.as_slice() {
            [only] if !only.on_other_side_from(&asked) => Some(only.part),
            _ => None,
        }
    }

    /// Parts whose number holds the query, or whose name has a word that starts with each word of it.
    pub fn search(&self, query: &str) -> Vec<&'a CatalogPart> {
        let (asked, number) = (words_of(query), plain_code(query));
        let named = |name: &Words| asked.iter().all(|word| name.iter().any(|own| own.starts_with(word)));
        self.0.iter().filter(|it| it.number.contains(&number) || it.names.iter().any(named)).map(|it| it.part).collect()
    }
}
