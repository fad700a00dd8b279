//! The manual's search. The two files of questions and their answers are model-labelled.

use rails_sandbox::manual::pages::Manual;
use rails_sandbox::manual::search::{Hit, search};
use serde_json::{Map, Value};

use crate::support::assets;

fn hits(query: &str, limit: usize) -> Vec<Hit> {
    search(&Manual::open(&assets()).unwrap(), query, "", limit)
}

/// An answer is `page#anchor`, or a whole page.
fn is_answer(hit: &Hit, answer: &str) -> bool {
    let address = hit.url.strip_prefix("/docs/").unwrap();
    address == answer || address.split('#').next() == Some(answer)
}

/// How many of the questions have an answer among the first three results.
fn answered(questions: &str) -> usize {
    let questions: Map<String, Value> = serde_json::from_str(questions).unwrap();
    assert_eq!(questions.len(), 100);
    let is_answered = |(question, answers): &(&String, &Value)| {
        let answers = answers.as_array().unwrap();
        hits(question, 3).iter().any(|hit| answers.iter().any(|answer| is_answer(hit, answer.as_str().unwrap())))
    };
    questions.iter().filter(is_answered).count()
}

#[test]
fn nine_of_ten_questions_that_it_was_not_tuned_for_are_answered() {
    let count = answered(include_str!("held-out.json"));
    println!("{count} of 100");
    assert!(count >= 90, "{count} of 100");
}

#[test]
fn the_questions_that_it_was_tuned_for_stay_answered() {
    let count = answered(include_str!("tuned.json"));
    assert!(count >= 95, "{count} of 100");
}

#[test]
fn the_answer_comes_first() {
    for (query, answer) in [
        ("how to reset my data", "controls#reset-your-data"),
        ("why do I get 401", "authentication#if-you-get-401-unauthorized"),
        ("tutorial", "quickstart#quickstart"),
        ("oauth", "authentication#authentication"),
        ("change port", "package#serve"),
        ("How do I verify a webhook signature?", "webhooks#verify"),
        ("expired access code", "controls#test-an-expired-code"),
        ("remove part from job", "api-reference/repairer.jobs.parts.delete"),
        ("How do I cancel an order?", "api-reference/repairer.procurements.cancel"),
        ("create a job", "api-reference/repairer.jobs.insert"),
        ("edit part quantity", "api-reference/repairer.jobs.parts.update"),
        ("accept an invoice", "api-reference/repairer.invoices.accept"),
        ("change claim number", "api-reference/repairer.jobs.update"),
        ("idempotency", "errors#repeat-a-write-safely"),
        ("refund", "lifecycle#returns"),
        ("VIN", "lifecycle#vehicles"),
        ("rego", "lifecycle#vehicles"),
        ("repairer.jobs.insert", "api-reference/repairer.jobs.insert"),
        ("type job", "api-reference/type-job"),
        ("fields of a procurement", "api-reference/type-procurement"),
        ("IDLE_SECONDS", "deploying#settings"),
        ("payload_too_large", "errors#our-own-codes"),
        ("mkcret", "webhooks#trust-your-own-certificate"),
        ("limt", "deploying#limits"),
        ("--jobs", "drill#make-it-quick"),
    ] {
        let first = &hits(query, 1)[0];
        assert!(is_answer(first, answer), "{query}: {}", first.url);
    }
    assert_eq!(hits("how to reset my data", 2)[1].heading, "world.reset");
}

#[test]
fn a_word_is_found_as_people_type_it() {
    for (typed, heading) in [
        (["webhok", "Wehbooks", "web hook", "webho", " WEBHOOKS?\u{a0}"], "Webhooks"),
        (["backorder", "back order", "back-ordered", "backordering", "Back–Orders"], "Short stock and back-orders"),
        (["quick start", "quickstrat", "“quickstart”", "quickst", "quick-start"], "Quickstart"),
    ] {
        for query in typed {
            assert_eq!(hits(query, 1)[0].heading, heading, "{query}");
        }
    }
}

#[test]
fn what_is_near_no_word_finds_nothing() {
    for query in ["zzzz", "", " ?! ", "418", "日本語", &"a".repeat(100_000)] {
        assert!(hits(query, 5).is_empty(), "{query:.20}");
    }
}

#[test]
fn guides_come_before_types_and_a_moved_section_is_left_out() {
    let is_type: Vec<_> = hits("freight", 99).iter().map(|hit| hit.heading.starts_with("Type ")).collect();
    assert!(!is_type[..5].contains(&true) && is_type.contains(&true));
    let pages: Vec<_> = hits("the troubles", 99).into_iter().filter(|hit| hit.heading == "The troubles").collect();
    assert_eq!(pages.iter().map(|hit| &*hit.page_title).collect::<Vec<_>>(), ["Drill reference"]);
}

#[test]
fn an_excerpt_keeps_the_syntax_of_its_code() {
    for (query, part) in [
        ("--port", "--port · Changes the port"),
        ("wrangler.toml vars", "under [vars] in wrangler.toml"),
        ("--only pattern", "with * for any text"),
        ("repairer scope methods", "repairer.* and tier1.*"),
        ("timingSafeEqual", "import { createHmac, timingSafeEqual }"),
        ("cmd.exe double quotes", "has &, |, < or > in it"),
    ] {
        let excerpts: Vec<_> = hits(query, 3).into_iter().map(|hit| hit.excerpt).collect();
        assert!(excerpts.iter().any(|excerpt| excerpt.contains(part)), "{query}: {excerpts:?}");
    }
}

#[test]
fn each_other_title_is_for_a_heading_that_exists() {
    let assets = assets();
    let manual = Manual::open(&assets).unwrap();
    for (page, titles) in manual.other_titles().as_object().unwrap() {
        let source = manual.page(page).unwrap().source;
        for heading in titles.as_object().unwrap().keys() {
            assert!(source.contains(&format!("# {heading}\n")), "{page} has no heading {heading}");
        }
    }
}
