use rails_sandbox::manual::{pages::Manual, search::search};
use rails_sandbox::problem::Code;

use crate::support::assets;

#[test]
fn every_file_in_docs_is_a_page() {
    let assets = assets();
    let manual = Manual::open(&assets).unwrap();
    for entry in std::fs::read_dir("docs").unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            ["images", "contents.json"].contains(&&*file) || manual.page(file.trim_end_matches(".md")).is_some(),
            "{file}"
        );
    }
}

#[test]
fn the_errors_page_has_each_code_with_its_status_and_whether_to_retry() {
    for code in Code::ALL {
        let row =
            format!("| `{}` | {} | {} |", code.name(), code.status(), if code.is_retryable() { "yes" } else { "no" });
        assert!(assets().text("docs/errors.md").unwrap().contains(&row), "{row}");
    }
}

#[test]
fn a_summary_has_the_words_of_a_link_and_not_its_address() {
    let summary = Manual::open(&assets()).unwrap().page("console").unwrap().summary();
    assert!(summary.starts_with("A live view of one tenant at /console, for"));
}

#[test]
fn a_search_puts_the_answer_first() {
    let assets = assets();
    let manual = Manual::open(&assets).unwrap();
    for (query, url) in [
        ("How do I verify a webhook signature?", "/docs/webhooks#verify"),
        ("expired access code", "/docs/controls#test-an-expired-code"),
        ("repairer.jobs.insert", "/docs/api-reference#repairerjobsinsert"),
        ("remove part from job", "/docs/api-reference#repairerjobspartsdelete"),
        ("How do I cancel an order?", "/docs/api-reference#repairerprocurementscancel"),
        ("create a job", "/docs/api-reference#repairerjobsinsert"),
        ("edit part quantity", "/docs/api-reference#repairerjobspartsupdate"),
        ("accept an invoice", "/docs/api-reference#repairerinvoicesaccept"),
        ("change claim number", "/docs/api-reference#repairerjobsupdate"),
        ("IDLE_SECONDS", "/docs/deploying#settings"),
        ("payload_too_large", "/docs/errors#our-own-codes"),
    ] {
        assert_eq!(search(&manual, query, "", 1)[0].url, url, "{query}");
    }
    assert!(search(&manual, "zzzz", "", 5).is_empty());
}

#[test]
fn the_manual_says_how_to_repeat_each_write() {
    let page = include_str!("../../docs/errors.md");
    let section = page.split("\n## ").find(|it| it.starts_with("Repeat a write safely")).unwrap();
    for method in rails_sandbox::methods::ALL {
        let is_listed = section.contains(&format!("`{}`", method.name));
        assert_eq!(is_listed, method.effect == rails_sandbox::rpc::Effect::Writes, "{}", method.name);
    }
}
