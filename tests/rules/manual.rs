use rails_sandbox::manual::pages::Manual;
use rails_sandbox::problem::Code;
use serde_json::Value;

use crate::support::assets;

#[test]
fn every_file_in_docs_is_a_page() {
    let assets = assets();
    let manual = Manual::open(&assets).unwrap();
    for entry in std::fs::read_dir("docs").unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            ["images", "contents.json", "search-titles.json"].contains(&&*file)
                || manual.page(file.trim_end_matches(".md")).is_some(),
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
fn the_manual_says_how_to_repeat_each_write() {
    let page = include_str!("../../docs/errors.md");
    let section = page.split("\n## ").find(|it| it.starts_with("Repeat a write safely")).unwrap();
    for method in rails_sandbox::methods::ALL {
        let is_listed = section.contains(&format!("`{}`", method.name));
        assert_eq!(is_listed, method.effect == rails_sandbox::rpc::Effect::Writes, "{}", method.name);
    }
}

#[test]
fn every_request_field_is_described() {
    fn undescribed(document: &Value, schema: &Value, path: &str) -> Vec<String> {
        let named = schema["$ref"].as_str().map(|name| document.pointer(name.trim_start_matches('#')).unwrap());
        let forms = ["oneOf", "anyOf"].into_iter().flat_map(|key| schema[key].as_array().into_iter().flatten());
        let inner = named.into_iter().chain(forms).chain(schema.get("items"));
        let mut found: Vec<_> = inner.flat_map(|it| undescribed(document, it, path)).collect();
        for (name, field) in schema["properties"].as_object().into_iter().flatten() {
            let path = format!("{path}.{name}");
            found.extend(undescribed(document, field, &path));
            found.extend(field["description"].is_null().then_some(path));
        }
        found
    }
    let document = assets().json("openapi.json").unwrap();
    for (path, item) in document["paths"].as_object().unwrap() {
        let schema = &item["post"]["requestBody"]["content"]["application/json"]["schema"];
        assert_eq!(undescribed(&document, schema, path), [""; 0]);
    }
}
