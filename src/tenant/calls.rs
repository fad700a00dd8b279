//! The way of a call: route, verb, size, credential, scope, shape, rules.

use super::{Tenant, method_at};
use crate::json;
use crate::problem::Result;
use crate::rpc::{Answer, Body, Call, Head, JSON, Method, Presented, Reply};
use crate::world::Time;

impl Tenant {
    /// Answers a request for the method at `path`.
    pub fn call(&mut self, path: &str, head: &Head, body: Body, now: Time) -> Answer {
        let method = match self.touch(now).and_then(|()| method_at(path)) {
            Ok(method) => method,
            Err(problem) => return Reply::refusal(&problem).into(),
        };
        if head.verb() != "POST" {
            return Reply::wrong_verb(head.verb(), "POST").into();
        }
        self.run(method, head, body, now).unwrap_or_else(|problem| method.refusal(&problem).into())
    }

    fn run(&mut self, method: &Method, head: &Head, body: Body, now: Time) -> Result<Answer> {
        let bytes = body.bytes()?;
        let mut call = Call::new(self.database.begin(now), &self.settings);
        if method.access.needs_credential() {
            let caller = Presented::of(head).authenticate(&call.world)?;
            method.check_scope(caller)?;
            call.business = caller.business_id;
        }
        let response = method.handler.run(&mut call, &json::decode_text(bytes, head.header("content-type"))?)?;
        let Call { world, hint, errand, .. } = call;
        let changes = world.finish()?;
        self.commit(changes)?;
        let mut reply = Reply::ok(JSON, response);
        reply.headers.extend(hint.map(|hint| ("x-partifact-hint", hint.into())));
        Ok(Answer { reply, errand })
    }
}
