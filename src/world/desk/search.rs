//! Finds jobs and orders. With nothing to look for, it reads only the index. A search reads every record once.

use std::collections::{BTreeMap, BTreeSet};

use super::attention::{Attention, History};
use crate::problem::Result;
use crate::world::{
    Id, Job, OfferSurvey, Order, OrderStatus, Return, ReturnFilter, ReturnStatus, Window, World, gathered, plain_code,
};

const MOST_WORDS: usize = 12;
/// People put these before what they look for, as in "claim TMI-8841207".
const LABELS: [&str; 9] = ["JOB", "CLAIM", "PLATE", "REGO", "VIN", "REF", "REFERENCE", "NUMBER", "NO"];
/// Fewer letters are more likely the start of a plate or a make.
const SHORTEST_START_OF_A_NEED: usize = 4;
/// Likewise, "to co" may be a Toyota Corolla.
const SHORTEST_START_OF_A_PHRASE: usize = 5;

/// Without case, spaces and punctuation, unless it has nothing else.
fn plain(text: &str) -> String {
    Some(plain_code(text)).filter(|code| !code.is_empty()).unwrap_or_else(|| text.trim().into())
}

/// Joins the words that name one need or status together. Taken one by one, "to" and "order" each fit other needs too.
fn with_phrases_joined(mut rest: &[String]) -> Vec<String> {
    let needs = Attention::IN_WORDS.map(|(_, words)| words);
    let phrases: Vec<_> = needs.into_iter().chain(OrderStatus::ALL.map(OrderStatus::name)).map(plain).collect();
    let starts_phrase =
        |text: &str| text.len() >= SHORTEST_START_OF_A_PHRASE && phrases.iter().any(|it| it.starts_with(text));
    let mut joined = Vec::new();
    while !rest.is_empty() {
        let mut splits = (1..=rest.len()).rev().filter_map(|length| rest.split_at_checked(length));
        let (words, after) = splits.find(|(it, _)| it.len() == 1 || starts_phrase(&it.concat())).unwrap_or_default();
        joined.push(words.concat());
        rest = after;
    }
    joined
}

struct Word {
    text: String,
    /// The needs that it may be a word of.
    names: Vec<Attention>,
}

impl Word {
    fn new(text: String) -> Self {
        let is_start = |word: &str| word == text || (text.len() >= SHORTEST_START_OF_A_NEED && word.starts_with(&text));
        let named =
            Attention::IN_WORDS.into_iter().filter(|(_, it)| it.split(' ').any(is_start) || is_start(&plain(it)));
        Self { names: named.map(|(need, _)| need).collect(), text }
    }
}

pub struct Search {
    words: Vec<Word>,
    /// A record must have one of these, unless there are none.
    needs: Vec<Attention>,
}

impl Search {
    pub fn new(query: &str, needs: Vec<Attention>) -> Self {
        let mut words = with_phrases_joined(&query.split_whitespace().take(MOST_WORDS).map(plain).collect::<Vec<_>>());
        let labels = words.iter().take_while(|word| LABELS.contains(&word.as_str())).count();
        // A label by itself may be the start of a reference, and "no o" that of a need.
        if labels < words.len() && words.first().is_some_and(|word| word != "NO") {
            words.drain(..labels);
        }
        Self { words: words.into_iter().map(Word::new).collect(), needs }
    }

    fn is_for_everything(&self) -> bool {
        self.words.is_empty() && self.needs.is_empty()
    }

    fn needs_asked_for(&self) -> impl Iterator<Item = &Attention> {
        self.needs.iter().chain(self.words.iter().flat_map(|word| &word.names))
    }

    fn finds(&self, texts: &[String], attention: &BTreeSet<Attention>) -> bool {
        let has_any = |needs: &[Attention]| needs.iter().any(|need| attention.contains(need));
        let has = |word: &Word| has_any(&word.names) || texts.iter().any(|text| text.contains(&word.text));
        (self.needs.is_empty() || has_any(&self.needs)) && self.words.iter().all(has)
    }

    /// True if the words together are all of one text, as a whole claim number is.
    fn is_exactly(&self, texts: &[String]) -> bool {
        texts.contains(&self.words.iter().map(|word| word.text.as_str()).collect())
    }
}

/// What people know a job by.
fn texts_of(job: &Job) -> Vec<String> {
    let vehicle = job.vehicle.clone().unwrap_or_default();
    let of_vehicle = [vehicle.plate, vehicle.chassis_number, vehicle.make, vehicle.model];
    let year = vehicle.year.map(|year| year.to_string());
    let own = [Some(&*job.external_id), job.claim_number.as_deref(), job.number.as_deref(), year.as_deref()];
    own.into_iter().chain(of_vehicle.iter().map(Option::as_deref)).flatten().map(plain).collect()
}

/// Each number once, in the place where it first comes.
fn in_turn(lists: impl IntoIterator<Item = Vec<u64>>) -> Vec<u64> {
    let mut seen = BTreeSet::new();
    lists.into_iter().flat_map(|list| list.into_iter().rev()).filter(|number| seen.insert(*number)).collect()
}

impl World<'_> {
    fn open_returns(&self, business_id: Id) -> Result<Vec<Return>> {
        let filter = ReturnFilter { job_id: None, procurement_id: None, status: Some(ReturnStatus::Requested) };
        gathered(self.list_returns(business_id, filter, Window::ALL)?)
    }

    fn histories(&self, owner: Id) -> Result<BTreeMap<Id, History>> {
        let mut histories = BTreeMap::<_, History>::new();
        for order in self.all::<Order>() {
            let (_, order) = order?;
            histories.entry(order.job_id).or_default().note_order(&order, self.attention_of_order(&order, false)?);
        }
        for asked in self.open_returns(owner)? {
            histories.entry(asked.job_id).or_default().note_return(&asked);
        }
        Ok(histories)
    }

    /// The numbers of a repairer's jobs, newest first. Those that the words name exactly come before the rest.
    pub fn search_jobs(&self, owner: Id, search: &Search) -> Result<Vec<u64>> {
        if search.is_for_everything() {
            return Ok(in_turn([self.job_numbers(owner)?]));
        }
        let takes_orders =
            search.needs_asked_for().any(|need| ![Attention::NoOffer, Attention::ToOrder].contains(need));
        let histories = if takes_orders { self.histories(owner)? } else { BTreeMap::new() };
        let asks_about_offers = search.needs_asked_for().any(|need| *need == Attention::NoOffer);
        let (mut found, mut exact, mut survey) = (Vec::new(), Vec::new(), OfferSurvey::default());
        for job in self.all::<Job>() {
            let Some((number, job)) = Some(job?).filter(|(_, job)| job.business_id == owner) else { continue };
            let mut texts = texts_of(&job);
            texts.push(plain(job.status().name()));
            let mut attention = histories.get(&job.id).unwrap_or(&History::default()).attention(&job);
            if search.finds(&texts, &attention) {
                found.push(number);
            } else if asks_about_offers && attention.insert(Attention::NoOffer) && search.finds(&texts, &attention) {
                survey.add(number, job);
            } else {
                continue;
            }
            exact.extend(search.is_exactly(&texts).then_some(number));
        }
        found.extend(survey.lacking(self)?);
        found.sort_unstable();
        exact.retain(|number| found.binary_search(number).is_ok());
        Ok(in_turn([exact, found]))
    }

    /// The numbers of a supplier's orders: those of `first_job`, those that wait for its answer, and then the rest.
    /// Each lot is newest first.
    pub fn search_orders(&self, supplier_id: Id, first_job: Option<Id>, search: &Search) -> Result<Vec<u64>> {
        let returned: BTreeSet<_> = self.open_returns(supplier_id)?.iter().map(|it| it.procurement_id).collect();
        let all = self.order_numbers(supplier_id, None, None)?;
        let of_job =
            first_job.map(|id| self.order_numbers(supplier_id, Some(id), None)).transpose()?.unwrap_or_default();
        let mut waiting = self.order_numbers(supplier_id, None, Some(OrderStatus::OrderRequested))?;
        for id in &returned {
            waiting.extend(self.number_of_order(*id)?);
        }
        waiting.sort_unstable();
        let kept = if search.is_for_everything() {
            all.iter().copied().collect()
        } else {
            self.orders_found(supplier_id, &returned, search)?
        };
        Ok(in_turn([of_job, waiting, all]).into_iter().filter(|number| kept.contains(number)).collect())
    }

    fn orders_found(&self, supplier_id: Id, returned: &BTreeSet<Id>, search: &Search) -> Result<BTreeSet<u64>> {
        let mut jobs = BTreeMap::new();
        if !search.words.is_empty() {
            for job in self.all::<Job>() {
                let (_, job) = job?;
                jobs.insert(job.id, texts_of(&job));
            }
        }
        let mut found = BTreeSet::new();
        for order in self.all::<Order>() {
            let (number, order) = order?;
            let mut texts = jobs.get(&order.job_id).cloned().unwrap_or_default();
            texts.extend(order.lines.iter().map(|line| plain(&line.name)));
            texts.push(plain(order.status.name()));
            texts.extend(order.is_reconciled().then(|| "RECONCILED".into()));
            let attention = self.attention_of_order(&order, returned.contains(&order.id))?;
            found.extend((order.supplier_id == supplier_id && search.finds(&texts, &attention)).then_some(number));
        }
        Ok(found)
    }
}
