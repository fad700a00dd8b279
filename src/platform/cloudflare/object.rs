//! The Durable Object: one for each tenant.

use std::cell::{Cell, RefCell, RefMut};
use std::collections::BTreeMap;
use std::rc::Rc;

use futures_channel::oneshot;
use futures_util::FutureExt;
use futures_util::future::{LocalBoxFuture, Shared};
use wasm_bindgen::prelude::{Closure, JsCast};
use worker::js_sys::Uint8Array;
use worker::wasm_bindgen_futures::spawn_local;
use worker::{
    DurableObject, Env, Method, Request, RequestInit, Response, State, WebSocket, WebSocketIncomingMessage,
    durable_object,
};

use super::alarm::Alarm;
use super::storage::ObjectSql;
use super::timer::Timer;
use super::{errors, http, log, new_tenants, now, post, sockets};
use crate::platform::{error_line, new_entropy};
use crate::problem::{Problem, Result};
use crate::routing;
use crate::rpc::{Body, Head, Reply, TenantName};
use crate::tenant::{Allowance, Outcome, Outgoing, Step, Stores, Tenant, Ticket};
use crate::webhooks::PostResult;
use crate::world::Time;

/// Cloudflare queues any more, and the wait would count against the consumer.
const CONNECTIONS: usize = 6;
/// The free plan allows 50 subrequests.
const POSTS_AN_INVOCATION: usize = 40;
/// Where a forked world arrives. The Worker answers this path itself, so no caller's request comes with it.
const ADOPTION_URL: &str = "http://tenant/adopt";
/// It asks `entry.js` to hold a response back in the Worker, which isn't billed for waiting as an object is.
const DELAY_HEADER: &str = "x-partifact-delay-ms";

struct Object {
    env: Env,
    state: State,
    tenant: RefCell<Option<Tenant>>,
    held: RefCell<BTreeMap<Ticket, oneshot::Sender<Reply>>>,
    timer: Timer,
    alarm: Alarm,
    /// The runtime counts all of an object's subrequests against its latest request or alarm.
    posts_left: Cell<usize>,
    caps_new_tenants: bool,
    /// The limiter's verdict on this tenant, while that is awaited. Requests that come at once count as one.
    admission: RefCell<Option<Shared<LocalBoxFuture<'static, bool>>>>,
}

impl Object {
    fn tenant(&self) -> Result<RefMut<'_, Tenant>> {
        let mut slot = self.tenant.try_borrow_mut().map_err(Problem::internal)?;
        if slot.is_none() {
            let stores = Stores::in_sql(|| ObjectSql::of(&self.state, &self.alarm));
            let tenant = slot.insert(Tenant::open(stores, new_entropy()?, super::settings(&self.env)?)?);
            tenant.watchers = sockets::open(&self.state).len();
        }
        RefMut::filter_map(slot, Option::as_mut).map_err(|_| Problem::internal("the tenant is not open"))
    }

    fn count_watchers(&self) {
        if let Ok(Some(tenant)) = self.tenant.try_borrow_mut().as_deref_mut() {
            tenant.watchers = sockets::open(&self.state).len();
        }
    }

    async fn admits(&self, head: &Head) -> bool {
        if !self.caps_new_tenants || !self.tenant().is_ok_and(|tenant| routing::founds(&tenant, head, now())) {
            return true;
        }
        let ask = || new_tenants::admit(self.env.clone(), routing::client_address(head)).boxed_local().shared();
        let verdict = self.admission.borrow_mut().get_or_insert_with(ask).clone();
        let is_admitted = verdict.await;
        self.admission.take();
        is_admitted
    }

    async fn fork(&self, head: &Head, to: TenantName, document: String, reply: Reply) -> worker::Result<Response> {
        if self.caps_new_tenants && !new_tenants::admit(self.env.clone(), routing::client_address(head)).await {
            return http::refusal(&routing::too_many_new_tenants());
        }
        // It goes as bytes and is freed here. To take a string in, wasm-bindgen sets aside three times its length.
        let mut init = RequestInit::new();
        init.with_method(Method::Post).with_body(Some(Uint8Array::from(document.as_bytes()).into()));
        drop(document);
        let answer = super::forward(&self.env, &to.object_name(), Request::new_with_init(ADOPTION_URL, &init)?).await?;
        if answer.status_code() == 204 { http::response(reply) } else { Ok(answer) }
    }

    /// Lets `work` use the tenant, and then does whatever that has made due.
    fn run<T>(self: &Rc<Self>, work: impl FnOnce(&mut Tenant, Time) -> Result<T>) -> Result<T> {
        let (mut tenant, now) = (self.tenant()?, now());
        let result = work(&mut tenant, now);
        let step = tenant.step(Allowance { at_once: CONNECTIONS, new: self.posts_left.get() }, now);
        self.alarm.bring_forward(&self.state, step.alarm_at, now);
        self.carry_out(step);
        result
    }

    fn carry_out(self: &Rc<Self>, Step { replies, posts, notices, timer_at, .. }: Step) {
        for (ticket, reply) in replies {
            self.held.borrow_mut().remove(&ticket).map(|caller| caller.send(reply));
        }
        self.posts_left.set(self.posts_left.get().saturating_sub(posts.len()));
        for outgoing in posts {
            spawn_local(self.clone().send(outgoing));
        }
        if !notices.is_empty() {
            sockets::broadcast(&self.state, &notices);
        }
        let object = self.clone();
        self.timer.set(timer_at, move || {
            object.timer.cancel();
            let _ = object.run(|_, _| Ok(()));
        });
    }

    async fn send(self: Rc<Self>, outgoing: Outgoing) {
        let result = post::send(&outgoing).await;
        if result == PostResult::NotSent {
            self.posts_left.set(0);
        }
        // If this fails the event stays pending, and is sent again.
        let _ = self.run(|tenant, now| tenant.end_post(outgoing.ticket, result, now));
    }

    /// workerd by itself notices that a client has gone only if its connection was reset.
    async fn await_reply(
        self: Rc<Self>,
        request: &Request,
        ticket: Ticket,
        reply: oneshot::Receiver<Reply>,
    ) -> worker::Result<Reply> {
        let abandon = move || {
            let _ = self.run(|tenant, now| {
                tenant.abandon(ticket, now);
                Ok(())
            });
        };
        let signal = request.inner().signal();
        if signal.aborted() {
            abandon();
        }
        let listener = Closure::<dyn Fn()>::new(abandon);
        signal.set_onabort(Some(listener.as_ref().unchecked_ref()));
        let reply = reply.await;
        signal.set_onabort(None);
        reply.map_err(|dropped| dropped.to_string().into())
    }

    async fn answer(self: Rc<Self>, mut request: Request) -> worker::Result<Response> {
        let head = http::head_of(&request);
        if head.url == ADOPTION_URL {
            let exported = String::from_utf8(http::whole_body(&request).await?).map_err(|error| error.to_string())?;
            let adopted = self.run(|tenant, now| tenant.adopt(&exported, now));
            return http::response(adopted.map_or_else(|problem| Reply::refusal(&problem), |()| Reply::empty(204)));
        }
        let limit = super::settings(&self.env).map_or(0, |settings| routing::body_limit(&head, &settings));
        let bytes = http::read_body(&mut request, &head, limit).await?;
        if !self.admits(&head).await {
            return http::refusal(&routing::too_many_new_tenants());
        }
        let body = bytes.as_deref().map_or(Body::Over(limit), Body::Bytes);
        let (sender, held_reply) = oneshot::channel();
        let outcome = self.run(|tenant, now| {
            let outcome = routing::serve(tenant, &head, body, now);
            tenant.journal.note_end(now, super::now());
            if let Outcome::Held(ticket) = outcome {
                if let Some((reply, at)) = tenant.hand_over(ticket) {
                    return Ok(Outcome::Reply(reply.with(DELAY_HEADER, at.millis_since(now).to_string())));
                }
                self.held.borrow_mut().insert(ticket, sender);
            }
            Ok(outcome)
        });
        drop(bytes);
        match outcome {
            Err(problem) => http::refusal(&problem),
            Ok(Outcome::Reply(reply) | Outcome::HangUp(reply)) => http::response(reply),
            Ok(Outcome::Held(ticket)) => http::response(self.await_reply(&request, ticket, held_reply).await?),
            Ok(Outcome::Fork { to, document, reply }) => self.fork(&head, to, document, reply).await,
            // Nothing is awaited here, so no event can slip between the greetings and the socket.
            Ok(Outcome::Watch { greetings, reply }) => {
                sockets::accept(&self.state, &reply, &greetings).inspect(|_| self.count_watchers())
            }
        }
    }
}

#[durable_object]
pub struct TenantObject(Rc<Object>);

impl TenantObject {
    fn invocation(&self) -> Rc<Object> {
        self.0.posts_left.set(POSTS_AN_INVOCATION);
        self.0.clone()
    }
}

impl DurableObject for TenantObject {
    fn new(state: State, env: Env) -> Self {
        Self(Rc::new(Object {
            caps_new_tenants: new_tenants::are_capped(&env),
            env,
            state,
            tenant: RefCell::default(),
            held: RefCell::default(),
            timer: Timer::default(),
            alarm: Alarm::default(),
            posts_left: Cell::default(),
            admission: RefCell::default(),
        }))
    }

    async fn fetch(&self, request: Request) -> worker::Result<Response> {
        self.invocation().answer(request).await.or_else(|error| http::refusal(&errors::of_request(error)))
    }

    /// After an error `alarm.js` sets the next alarm. So one is returned only if no step has done that.
    async fn alarm(&self) -> worker::Result<Response> {
        self.0.alarm.forget();
        if let Err(problem) = self.invocation().run(Tenant::wake) {
            if !self.0.alarm.is_set() {
                return Err(problem.cause.into());
            }
            log(&error_line("alarm", &problem.cause));
        }
        Response::empty()
    }

    /// Each message would wake the object, and a watcher has nothing to say.
    async fn websocket_message(&self, socket: WebSocket, _: WebSocketIncomingMessage) -> worker::Result<()> {
        socket.close(Some(1003), Some("send nothing but \"ping\"")).map(|()| self.0.count_watchers())
    }

    async fn websocket_close(&self, socket: WebSocket, code: usize, reason: String, _: bool) -> worker::Result<()> {
        sockets::answer_close(&socket, code, &reason);
        self.0.count_watchers();
        Ok(())
    }

    async fn websocket_error(&self, _: WebSocket, _: worker::Error) -> worker::Result<()> {
        self.0.count_watchers();
        Ok(())
    }
}
