//! The way of a call: route, verb, size, credential, scope, fault, shape, rules. Then the journal.

use super::{Tenant, faults, method_at};
use crate::journal::fingerprint::{self, JobDetails, short_hash};
use crate::journal::{self, BodyKept, Entry, Secrets, Via};
use crate::methods::{completion, jobs, procurements};
use crate::problem::{Code, Problem, Result, quoted};
use crate::remedy::Remedy;
use crate::rpc::{
    API_PREFIX, Answer, Body, Call, Effect, Head, JSON, Method, Presented, Reply, bearer_token, next_cursor_in,
};
use crate::world::{CallTraits, Credential, Fault, FaultType, Firing, Id, Time, Whole, World, secrets_match};
use crate::{controls, json, limits};

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// After any tenant prefix.
    pub path: &'a str,
    pub head: &'a Head,
    pub body: Body<'a>,
    pub in_base_world: bool,
    pub via: Via,
    pub now: Time,
}

impl Request<'_> {
    /// Whose key it carries, whatever else is wrong with it.
    fn key_holder(&self, world: &World) -> Option<Id> {
        let authorization = self.head.header("authorization")?;
        let key = bearer_token(authorization).unwrap_or(authorization);
        let credentials = world.single::<Vec<Credential>>().ok()?;
        credentials.iter().find(|it| secrets_match(key, &it.api_key)).map(|it| it.integration_id)
    }
}

impl Tenant {
    /// Answers a request for a method or a control.
    pub fn call(&mut self, request: Request) -> Answer {
        let method = method_at(request.path);
        let mut entry = Entry::default();
        if let Ok(method) = method
            && method.effect == Effect::Reads
            && request.head.is_observer()
        {
            let answer = self.observe(request.now, |tenant| tenant.run(method, request, false, &mut entry));
            return answer.unwrap_or_else(|problem| method.refusal(&problem).into());
        }
        if let Err(problem) = self.touch_for(method.as_ref().ok().copied(), request.now) {
            return Reply::refusal(&problem).into();
        }
        self.run_autopilot(request.now);
        let sequence = |tenant: &Self| tenant.database.header().map_or(0, |header| header.sequence);
        let before = sequence(self);
        let mut answer = match method {
            Err(problem) => Reply::refusal(&problem).into(),
            Ok(method) => {
                let answer = self.run(method, request, !method.is_control(), &mut entry);
                answer.unwrap_or_else(|problem| method.refusal(&problem).into())
            }
        };
        entry.events = Some((before, sequence(self))).filter(|(before, after)| after > before);
        self.record(request, entry, &mut answer.reply);
        self.run_autopilot(request.now);
        answer
    }

    /// Refuses a call before it begins. Like any refusal it is activity, and the report should know of it.
    pub fn turn_away(&mut self, request: Request, problem: &Problem) -> Answer {
        let mut reply = Reply::refusal(problem);
        if self.touch(request.now).is_ok() {
            self.record(request, Entry::default(), &mut reply);
        }
        reply.into()
    }

    /// Whether strangers use this same world.
    pub fn is_shared(&self, request: Request) -> bool {
        request.in_base_world && self.settings.is_public
    }

    pub fn require_private_world(&self, request: Request) -> Result<()> {
        if self.is_shared(request) {
            return Err(Code::Forbidden
                .because("everyone shares the base world of a public sandbox")
                .so(Remedy::NameTenant));
        }
        Ok(())
    }

    fn run(&mut self, method: &Method, request: Request, meets_faults: bool, entry: &mut Entry) -> Result<Answer> {
        if request.head.verb != "POST" {
            return Ok(Reply::wrong_verb(&request.head.verb, "POST").into());
        }
        request.body.check_size()?;
        let mut business = Id::NOBODY;
        if method.access.needs_credential() {
            let caller = Presented::of(request.head).authenticate(&self.database.begin(request.now))?;
            (business, entry.integration_id) = (caller.business_id, Some(caller.integration_id));
            method.check_scope(caller)?;
        }
        if controls::needs_private_world(method) {
            self.require_private_world(request)?;
        }
        let firing = if meets_faults { self.take_fault(method, request, entry.integration_id)? } else { None };
        let Some(firing @ Firing { effect: fault, .. }) = firing else {
            return self.handle(method, request, business, None, entry);
        };
        entry.fault = Some(fault.kind);
        entry.delay_millis = fault.ms.filter(|_| fault.kind == FaultType::Delay).map(Whole::get);
        let holds_socket = self.settings.can_drop_connections && request.via == Via::Http;
        entry.shows_hang_up = holds_socket && entry.delay_millis.is_some();
        entry.is_unanswered = fault.kind == FaultType::NoAnswer || (fault.kind.drops_connection() && holds_socket);
        entry.retry_after_seconds = (fault.kind == FaultType::RetryAfterDate).then(|| faults::seconds_to_wait(fault));
        if fault.kind == FaultType::CancelledOrder {
            // Both requests are an order's id. If this one is refused, the confirmation says why.
            let _ = self.handle(&procurements::CANCEL, request, business, None, &mut Entry::default());
        }
        let assets = self.settings.assets.clone();
        faults::apply(firing, method, &assets, request.now, || {
            let answer = self.handle(method, request, business, Some(firing), entry);
            answer.map_or_else(|problem| method.refusal(&problem), |it| it.reply)
        })
    }

    /// It commits by itself, so that a fault is used up even by a call that then fails.
    fn take_fault(&mut self, method: &Method, request: Request, integration_id: Option<Id>) -> Result<Option<Firing>> {
        self.transact(request.now, |world| {
            let faults = world.single::<Vec<Fault>>()?;
            if faults.is_empty() {
                return Ok(None);
            }
            let Request { path, head, body, .. } = request;
            let is_read = method.effect == Effect::Reads;
            let mut call = CallTraits { method: method.name, is_read, integration_id, ..CallTraits::default() };
            // These read the body again, and only a fault that goes on needs them.
            if faults.iter().any(|it| it.effect.kind.goes_on()) {
                call.fingerprint = fingerprint::of_request(path, head, body);
                call.earlier_fingerprint = fingerprint::of_bytes(path, head, body);
                call.job = fingerprint::of_job_reference(head, body);
            }
            world.take_call_fault(&call)
        })
    }

    fn handle(
        &mut self,
        method: &Method,
        request: Request,
        business: Id,
        firing: Option<Firing>,
        entry: &mut Entry,
    ) -> Result<Answer> {
        let text = json::decode_text(request.body.bytes()?, request.head.header("content-type"))?;
        let mut call = Call { business, ..Call::new(self.database.begin(request.now), &self.settings, &self.journal) };
        call.world.firing = firing;
        let response = method.handler.run(&mut call, &text);
        entry.next_cursor = response.as_deref().ok().and_then(next_cursor_in).map(String::from);
        entry.was_early = response.as_ref().is_err_and(|problem| problem.is_early);
        let Call { world, hint, follow_up, replayed, unknown_fields, .. } = call;
        entry.unknown_fields = unknown_fields;
        let mut reply = Reply::ok(JSON, response?);
        let changes = completion::finish(world)?;
        entry.changed_world = self.commit(&changes, request.now)?;
        if let Some(sequence) = replayed {
            self.announce_replay(sequence, request.now)?;
        }
        if let Some(hint) = hint {
            reply = reply.telling(hint);
        }
        Ok(Answer { reply, follow_up })
    }

    fn record(&mut self, request: Request, entry: Entry, reply: &mut Reply) {
        if !request.path.starts_with("/api/") || self.is_shared(request) {
            return;
        }
        let id = self.new_request_id();
        let name = request.path.strip_prefix(API_PREFIX).unwrap_or(request.path);
        let content_type = request.head.header("content-type").and_then(|value| value.split(';').next());
        let (header_names, query_names) = journal::names_to_keep(request.head).unzip();
        let (body, body_kept) = journal::body_to_keep(request.head, request.body);
        let is_cut_job = body_kept == BodyKept::Cut && name == jobs::INSERT.name;
        let (is_long, lacks_path) = (name.len() > limits::TENANT_NAME_BYTES, name.len() > limits::JOURNAL_NAMES_BYTES);
        let is_odd = is_long || name.is_empty() || name.starts_with('/');
        let world = self.database.begin(request.now);
        let (at, key_of) = (world.now(), entry.integration_id.is_none().then(|| request.key_holder(&world)).flatten());
        if self.journal.secrets.is_none() {
            self.journal.secrets = Secrets::of(&world).ok();
        }
        self.journal.record(Entry {
            header_values: header_names
                .as_ref()
                .map(|_| journal::headers::values_to_keep(request.head))
                .unwrap_or_default(),
            header_names,
            query_names: query_names.unwrap_or_default(),
            id: id.clone(),
            method: if is_long { quoted(name) } else { name.into() },
            status: if entry.is_unanswered { journal::NO_STATUS } else { reply.status },
            verb: request.head.verb.clone(),
            odd_path: if is_odd && !lacks_path { request.path.into() } else { String::new() },
            lacks_path,
            request: body,
            body_kept,
            key_of,
            response: if entry.is_unanswered { "null".into() } else { journal::cut(&reply.body) },
            hint: reply.header("x-partifact-hint").map(String::from),
            at,
            real_at: request.now,
            via: request.via,
            retry_after_seconds: reply
                .header("retry-after")
                .and_then(|it| it.parse().ok())
                .or(entry.retry_after_seconds),
            declared_json: content_type.is_some_and(|value| value.trim().eq_ignore_ascii_case(JSON)),
            has_idempotency_key: ["idempotency-key", "x-idempotency-key"]
                .iter()
                .any(|it| request.head.header(it).is_some()),
            fingerprint: fingerprint::of_request(request.path, request.head, request.body),
            job_details: is_cut_job.then(|| JobDetails::in_body(request.head, request.body)).flatten(),
            program: short_hash(request.head.header("user-agent")),
            ..entry
        });
        reply.headers.push(("x-request-id", id.into()));
        self.notices.has_requests = true;
        self.flush_at.get_or_insert(request.now.plus_millis(journal::FLUSH_MILLIS.into()));
    }
}
