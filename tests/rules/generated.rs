use std::{env, fs};

use rails_sandbox::manual;

#[track_caller]
fn assert_current(path: &str, content: &str) {
    if env::var_os("UPDATE_GENERATED").is_some() {
        fs::write(path, content).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == content, "{path} is out of date: run `npm run generate`");
}

/// Making the document runs every method's example, and fails if one is refused.
#[test]
fn the_openapi_document_is_current() {
    assert_current("openapi.json", &format!("{:#}\n", manual::openapi::document().unwrap()));
}

#[test]
fn the_busy_shop_is_current() {
    assert_current("seed/scenarios/busy-shop.json", &crate::busy_shop::scenario());
}

#[test]
fn the_hard_day_is_current() {
    assert_current("seed/scenarios/hard-day.json", &crate::hard_day::scenario());
}

#[test]
fn the_api_reference_is_current() {
    assert_current("docs/api-reference.md", &manual::reference::page().unwrap());
}
