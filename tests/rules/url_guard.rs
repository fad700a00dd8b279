//! The guard is a pure function: nothing here opens a connection.

use rails_sandbox::problem::Result;
use rails_sandbox::settings::Settings;
use rails_sandbox::webhooks::guard::{Target, judge};

fn read(variables: &[(&str, &str)]) -> Result<Settings> {
    Settings::read(
        &|name| variables.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).into()),
        crate::support::assets(),
    )
}

fn allowing(mode: &str, hosts: &str) -> Result<Settings> {
    read(&[("SANDBOX_MODE", mode), ("WEBHOOK_ALLOWED_HOSTS", hosts)])
}

fn settings(mode: &str) -> Settings {
    allowing(mode, " Hooks.Example, https://other.example/ ").unwrap()
}

#[test]
fn a_local_sandbox_posts_to_the_very_origins_that_are_allowed() {
    let settings = allowing("local", "http://App:3000/, http://host.docker.internal:3000 http://my_web:80").unwrap();
    for url in ["http://app:3000/hooks", "http://host.docker.internal:3000/", "http://my_web/a"] {
        assert_eq!(judge(url, &settings), Ok(Target::Network(url.into())));
    }
    let refused = "http://app/ http://app:3001/ https://app:3000/ http://app:3000@far.example/ http://app.far.example:3000/ \
        http://a.app:3000/ http://user@app:3000/ http://my_web:8080/ http://%61pp:3000/";
    for url in refused.split(' ') {
        assert!(judge(url, &settings).is_err(), "{url}");
    }
}

#[test]
fn an_origin_that_cannot_be_allowed_is_named_at_the_start() {
    assert!(allowing("public", "http://app:3000").unwrap_err().cause.contains("only a local sandbox"));
    assert!(allowing("public", "https://hooks.example:8443").is_ok());
    for item in ["app:3000", "http://app:3000/hooks", "http://*:3000", "http://a@app", "http://0x7f.1", "http://app:x"]
    {
        assert!(allowing("local", item).unwrap_err().cause.contains("such as http://app:3000"), "{item}");
    }
}

#[test]
fn the_sink_is_found_under_the_public_path() {
    let settings = read(&[("PUBLIC_URL", " https://Tools.example/mocks/ ")]).unwrap();
    assert_eq!(settings.public_url.as_deref(), Some("https://tools.example/mocks"));
    assert_eq!(judge("https://tools.example/mocks/t/a/__webhooks/sink", &settings), Ok(Target::Sink));
    for wrong in ["tools.example", "https://a/?b", "https://a/$(id)", "https://a/'", "https://u@a/", "ftp://a"] {
        assert!(read(&[("PUBLIC_URL", wrong)]).unwrap_err().cause.contains("PUBLIC_URL"), "{wrong}");
    }
}

#[test]
fn loopback_is_delivered_locally_and_withheld_in_public() {
    for url in
        ["http://localhost:3000/a?b", "HTTP://LocalHost", "https://127.0.0.1/", "http://[::1]:80", "http://0.0.0.0:1"]
    {
        assert!(matches!(judge(url, &settings("local")), Ok(Target::Network(_))), "{url}");
        assert_eq!(judge(url, &settings("public")), Ok(Target::Withheld), "{url}");
    }
}

#[test]
fn allowed_hosts_and_the_sink_work_in_both_modes() {
    for settings in [settings("local"), settings("public")] {
        for url in ["https://hooks.example/in", "https://other.example:8443/"] {
            assert_eq!(judge(url, &settings), Ok(Target::Network(url.into())));
        }
        for url in
            ["/__webhooks/sink", "https://sandbox.example/__webhooks/sink", "http://localhost/t/a/__webhooks/sink"]
        {
            assert_eq!(judge(url, &settings), Ok(Target::Sink), "{url}");
        }
    }
}

#[test]
fn only_the_host_has_to_be_ascii() {
    let sent_to = Target::Network("https://hooks.example/M%C4%81ori%20shop?%C3%BC".into());
    assert_eq!(judge("https://hooks.example/Māori%20shop?ü", &settings("public")), Ok(sent_to));
}

#[test]
fn nothing_else_gets_past() {
    let refused = "http://localhost@far.example/ http://localhost:80@far.example/ http://user:pw@localhost/ \
        http://@localhost/ http://far.example#@localhost/ http://far.example\\@localhost/ http://localhost\\@far.example/ \
        http://localhost.far.example/ http://127.0.0.1.far.example/ http://notlocalhost/ http://a.localhost/ \
        http://localhost./ http://127.0.0.1./ http://127.1/ http://2130706433/ http://0x7f.0.0.1/ http://0177.0.0.1/ \
        http://0/ http://127.0.0.2/ http://[::ffff:127.0.0.1]/ http://[0:0:0:0:0:0:0:1]/ http://[::]/ \
        http://%6cocalhost/ http://ｌocalhost/ http:localhost http:///localhost ftp://localhost/ ws://localhost/ \
        file:///__webhooks/sink localhost:3000 //localhost/ http://hooks.example/ https://a.hooks.example/ \
        https://hooks.example.far.example/ https://far.example/x/__webhooks/sink https://far.example/?/__webhooks/sink";
    for url in refused.split(' ').chain(["", "http://local\thost/", "http://aBü.example/", "http://%41%C3%BC.example/"])
    {
        assert!(judge(url, &settings("local")).is_err(), "{url}");
    }
}
