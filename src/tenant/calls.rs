//! The way of a call: route, verb, size, credential, scope, shape, rules.

use super::Tenant;
use crate::problem::{Code, Problem, Result, nearest, quoted};
use crate::rpc::{API_PREFIX, Access, Body, Call, Head, JSON, Method, Presented, Reply};
use crate::world::{Id, Time};
use crate::{json, methods};

/// `path` is what was asked for, after any tenant prefix.
pub fn find_method(path: &str) -> Result<&'static Method> {
    let name = path.strip_prefix(API_PREFIX);
    methods::ALL.iter().copied().find(|method| Some(method.name) == name).ok_or_else(|| unknown_method(path))
}

pub fn unknown_method(path: &str) -> Problem {
    let typed = path.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    let name = nearest(typed, methods::ALL.iter().map(|method| method.name));
    let meant = methods::ALL.iter().find(|method| Some(method.name) == name).map(|method| method.path());
    Code::UnknownMethod.because(format!(
        "there is no method at {}; did you mean {}?",
        quoted(path),
        meant.unwrap_or_default()
    ))
}

impl Tenant {
    /// Answers a request for the method at `path`.
    pub fn call(&mut self, path: &str, head: &Head, body: Body, now: Time) -> Reply {
        let method = match self.touch(now).and_then(|()| find_method(path)) {
            Ok(method) => method,
            Err(problem) => return Reply::refusal(&problem),
        };
        if head.verb() != "POST" {
            return Reply::wrong_verb(head.verb(), "POST");
        }
        match self.run(method, head, body, now) {
            Ok(response) => Reply::ok(JSON, response),
            Err(problem) => method.refusal(&problem),
        }
    }

    fn run(&mut self, method: &Method, head: &Head, body: Body, now: Time) -> Result<String> {
        let bytes = body.bytes()?;
        let mut call = Call { world: self.database.begin(now), business: Id::NOBODY, unknown_fields: Vec::new() };
        if method.access != Access::Open {
            let caller = Presented::of(head).authenticate(&call.world)?;
            method.check_scope(caller)?;
            call.business = caller.business_id;
        }
        let response = method.handler.run(&mut call, &json::decode_text(bytes, head.header("content-type"))?)?;
        let changes = call.world.finish()?;
        self.database.commit(changes)?;
        Ok(response)
    }
}
