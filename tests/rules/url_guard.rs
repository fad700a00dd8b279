//! The guard is a pure function: nothing here opens a connection.

use rails_sandbox::settings::Settings;
use rails_sandbox::webhooks::guard::{Target, judge};

fn settings(mode: &str) -> Settings {
    let variable = |name: &str| match name {
        "SANDBOX_MODE" => Some(mode.into()),
        "WEBHOOK_ALLOWED_HOSTS" => Some(" Hooks.Example, https://other.example/ ".into()),
        _ => None,
    };
    Settings::read(&variable).unwrap()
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
