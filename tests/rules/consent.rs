//! The consent page, as a test with plain HTTP uses it.

use rails_sandbox::rpc::{Head, Reply};
use serde_json::{Value, json};
use url::{Url, form_urlencoded};

use crate::support::{Sandbox, TOYOTA, body_of};

const CALLBACK: &str = "https://app.example/callback?from=install";
const KEA: &str = "0a000000-0000-4000-8000-000000000003";

fn link(client_id: &str, scopes: &str, redirect_url: &str, state: &str) -> String {
    let pairs = [("client_id", client_id), ("scopes", scopes), ("redirect_url", redirect_url), ("state", state)];
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}

fn demo_link(redirect_url: &str) -> String {
    link("partly_client_demo", r#"["repairer"]"#, redirect_url, "s1")
}

fn visit(sandbox: &mut Sandbox, verb: &str, query: &str, form: &str) -> Reply {
    let url = format!("http://localhost:8787/auth/integration/authorize?{query}");
    sandbox.serve(&Head::new(verb, &url, &[]), form.as_bytes())
}

#[track_caller]
fn decide(sandbox: &mut Sandbox, query: &str, form: &str) -> String {
    let reply = visit(sandbox, "POST", query, form);
    assert_eq!(reply.status, 303, "{:?}", reply.header("x-partifact-hint"));
    reply.header("location").unwrap().into()
}

fn parameter(location: &str, name: &str) -> String {
    Url::parse(location).unwrap().query_pairs().find(|(known, _)| known == name).unwrap().1.into()
}

fn register(sandbox: &mut Sandbox, scopes: &[&str]) -> Value {
    sandbox.ok("clients.insert", json!({ "name": "Panel <b>Pro</b>", "scopes": scopes, "redirect_urls": [CALLBACK] }))
}

fn install(sandbox: &mut Sandbox, client: &Value, location: &str) -> Reply {
    let mut request = client.clone();
    request["access_code"] = parameter(location, "access_code").into();
    sandbox.call("integrations.insert", request)
}

/// The cause, which both the page and the form must give without a redirect or a change.
#[track_caller]
fn refusal(sandbox: &mut Sandbox, query: &str) -> String {
    sandbox.ok("world.get", json!({}));
    let before = sandbox.rows();
    let replies = [("GET", ""), ("POST", "decision=allow"), ("POST", "decision=deny")]
        .map(|(verb, form)| visit(sandbox, verb, query, form));
    for reply in &replies {
        assert_eq!((reply.status, reply.header("location")), (400, None), "{query}");
        assert!(!reply.body.contains("<form"));
    }
    assert_eq!(sandbox.rows(), before);
    replies[0].header("x-partifact-hint").unwrap().into()
}

#[test]
fn a_code_installs_once_for_the_chosen_business() {
    let mut sandbox = Sandbox::new();
    let client = register(&mut sandbox, &["supplier", "repairer"]);
    let query = link(client["client_id"].as_str().unwrap(), r#"["supplier"]"#, CALLBACK, "s1");
    for (form, business) in [(format!("decision=allow&business_id={KEA}"), KEA), ("decision=allow".into(), TOYOTA)] {
        let location = decide(&mut sandbox, &query, &form);
        assert!(location.starts_with(&format!("{CALLBACK}&access_code=ac_")) && location.ends_with("&state=s1"));
        let exported = sandbox.ok("world.export", json!({}));
        sandbox.ok("world.import", exported);

        let pair = body_of(&install(&mut sandbox, &client, &location));
        let key = format!("Bearer {}", pair["api_key"].as_str().unwrap());
        let listed = sandbox.call_as((&key, pair["integration_id"].as_str().unwrap()), "businesses.list", b"");
        assert_eq!(body_of(&listed)["items"][0]["id"], business);
        assert_eq!(install(&mut sandbox, &client, &location).status, 401);
    }
}

#[test]
fn a_code_is_its_clients_own_and_lasts_15_minutes() {
    let mut sandbox = Sandbox::new();
    let demo = json!({ "client_id": "partly_client_demo", "client_secret": "secret_demo_8f3a" });
    let other = register(&mut sandbox, &["repairer"]);
    let [first, second] = [(); 2].map(|()| decide(&mut sandbox, &demo_link("http://[::1]:3000/cb"), "decision=allow"));
    assert_eq!(install(&mut sandbox, &other, &first).status, 401);
    sandbox.wait_millis(899_000);
    assert_eq!(install(&mut sandbox, &demo, &first).status, 200);
    sandbox.wait_millis(1000);
    assert_eq!(install(&mut sandbox, &demo, &second).status, 401);
}

#[test]
fn a_denial_carries_the_state_byte_for_byte_and_no_code() {
    let mut sandbox = Sandbox::new();
    let query = demo_link("http://localhost:3000/cb#top").replace("state=s1", "state=a+b%2B%26%0D%0A%FF%23");
    assert_eq!(
        decide(&mut sandbox, &query, "decision=deny"),
        "http://localhost:3000/cb?error=access_denied&state=a%20b%2B%26%0D%0A%FF%23#top"
    );
    assert_eq!(sandbox.ok("world.export", json!({}))["access_codes"].as_array().unwrap().len(), 1);
}

#[test]
fn only_a_registered_url_is_redirected_to() {
    let mut sandbox = Sandbox::new();
    let client = register(&mut sandbox, &["repairer"]);
    for url in [
        "https://app.example/callback",
        "https://app.example/callback/?from=install",
        "https://APP.example/callback?from=install",
        "https://app.example:443/callback?from=install",
        "https://app.example/callback?from=install&more",
        " https://app.example/callback?from=install",
        "http://localhost:3000/callback",
    ] {
        let query = link(client["client_id"].as_str().unwrap(), "repairer", url, "s1");
        assert!(refusal(&mut sandbox, &query).ends_with(&format!("exactly one of {CALLBACK}")), "{url}");
    }
    for url in [
        "https://app.example/",
        "http://localhost.app.example/",
        "http://localhost@app.example/",
        "http://app.example\\@localhost/",
        "http://app.example#@localhost/",
        "//localhost/",
        "javascript://localhost/%0Aalert(1)",
        "http://localhost/\r\nSet-Cookie: a=b",
    ] {
        assert!(refusal(&mut sandbox, &demo_link(url)).contains("is not registered"), "{url}");
    }
}

#[test]
fn a_wrong_link_gets_its_cause() {
    let mut sandbox = Sandbox::new();
    let good = demo_link("http://localhost:3000/cb");
    for (from, to, cause) in [
        ("partly_client_demo", "nobody", "\"nobody\" is unknown"),
        ("partly_client_demo", "partly_client_nooauth", "not enabled"),
        ("client_id", "client", "client_id is missing"),
        ("redirect_url", "redirect_uri", "the parameter is called redirect_url"),
        ("scopes", "scope", "the parameter is called scopes"),
        ("repairer", "supplier", "lacks the scope \"supplier\""),
        ("repairer", "repairer,supplier", "one scope"),
        ("state=s1", "state=", "state is missing"),
        ("state=s1", &format!("state={}", "x".repeat(4097)), "over 4096 bytes"),
        ("state=s1", "state=s1&redirect_url=http://localhost:1/", "redirect_url is given twice"),
    ] {
        let hint = refusal(&mut sandbox, &good.replace(from, to));
        assert!(hint.contains(cause), "{hint}");
    }
    for (form, cause) in [("", "no decision"), (&format!("decision=allow&business_id={KEA}"), "is no repairer")] {
        let reply = visit(&mut sandbox, "POST", &good, form);
        assert!(reply.status == 400 && reply.body.contains(cause), "{}", reply.body);
    }
}

#[test]
fn scopes_may_be_written_as_any_library_writes_a_list() {
    let mut sandbox = Sandbox::new();
    let rest = "client_id=partly_client_demo&redirect_url=http://localhost/&state=1";
    for scopes in ["scopes=[%22repairer%22]", "scopes=repairer", "scopes[]=repairer", "scopes%5B0%5D=repairer"] {
        assert_eq!(visit(&mut sandbox, "GET", &format!("{scopes}&{rest}"), "").status, 200, "{scopes}");
    }
}

#[test]
fn no_text_becomes_markup() {
    let mut sandbox = Sandbox::new();
    let client = register(&mut sandbox, &["repairer"]);
    let page =
        visit(&mut sandbox, "GET", &link(client["client_id"].as_str().unwrap(), "repairer", CALLBACK, "<b>"), "");
    assert!(page.body.contains("Panel &lt;b&gt;Pro") && !page.body.contains("<b>"));
    let markup = "http://localhost/#\"><b>";
    for query in [link(markup, "", "", ""), demo_link(markup), link("partly_client_demo", "<b>", markup, "1")] {
        assert!(!visit(&mut sandbox, "GET", &query, "").body.contains("<b>"), "{query}");
    }
}

#[test]
fn a_client_needs_a_scope_and_web_urls() {
    let mut sandbox = Sandbox::new();
    let mut exported = sandbox.ok("world.export", json!({}));
    for (scopes, urls, cause) in [
        (json!([]), json!([CALLBACK]), "scopes: must hold"),
        (json!(["repairer"]), json!([]), "redirect_urls: must hold"),
        (json!(["repairer"]), json!([CALLBACK, "javascript:alert(1)"]), "redirect_urls[1]: is not an http"),
        (json!(["repairer"]), json!(["https://a:b@app.example/"]), "redirect_urls[0]: holds a user name"),
    ] {
        let hint = sandbox.refused("clients.insert", json!({ "scopes": scopes, "redirect_urls": urls }), 400);
        assert!(hint.starts_with(cause), "{hint}");
    }
    exported["clients"][0]["redirect_urls"] = json!(["data:text/html,x"]);
    assert!(sandbox.refused("world.import", exported, 400).starts_with("clients[0].redirect_urls[0]"));
}
