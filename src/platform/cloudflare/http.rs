//! Between the runtime's requests and responses and the core's.

use futures_util::StreamExt;
use worker::js_sys::Uint8Array;
use worker::wasm_bindgen_futures::JsFuture;
use worker::{Request, Response, ResponseBuilder, Result};

use crate::limits;
use crate::platform::{failure_line, finished};
use crate::problem::Problem;
use crate::rpc::{Head, Reply};

/// A body that is over its limit is still read this far, so that the client gets to see the refusal.
const DRAINED_BYTES: usize = 64 * limits::MIB;

pub fn head_of(request: &Request) -> Head {
    // `Request::method` would turn a verb that it doesn't know into GET.
    Head::with_pairs(request.inner().method(), request.inner().url(), request.headers().entries())
}

pub async fn whole_body(request: &Request) -> Result<Vec<u8>> {
    let bytes = Uint8Array::new(&JsFuture::from(request.inner().array_buffer()?).await?);
    let mut body = Vec::with_capacity(limits::room_for(bytes.length() as usize));
    body.resize(bytes.length() as usize, 0);
    bytes.copy_to(&mut body);
    Ok(body)
}

/// Nothing if it is over the limit. An answer that comes before the body is read breaks the connection.
pub async fn read_body(request: &mut Request, head: &Head, limit: usize) -> Result<Option<Vec<u8>>> {
    if head.header("content-length").and_then(|length| length.parse().ok()).is_some_and(|length: usize| length <= limit)
    {
        return whole_body(request).await.map(Some);
    }
    let (mut kept, mut length) = (Vec::new(), 0_usize);
    let Ok(mut chunks) = request.stream() else { return Ok(Some(Vec::new())) };
    while length <= DRAINED_BYTES
        && let Some(chunk) = chunks.next().await.transpose()?
    {
        length = length.saturating_add(chunk.len());
        kept.extend((length <= limit).then_some(chunk));
    }
    // A buffer that grew with them would double past the limit.
    Ok((length <= limit).then(|| {
        let mut body = Vec::with_capacity(limits::room_for(length));
        for chunk in kept {
            body.extend(chunk);
        }
        body
    }))
}

pub fn head_of_response(reply: &Reply) -> Result<ResponseBuilder> {
    let builder = Response::builder().with_status(reply.status);
    reply.headers.iter().try_fold(builder, |builder, (name, value)| builder.with_header(name, value))
}

pub fn response(reply: Reply) -> Result<Response> {
    let reply = finished(reply);
    failure_line(&reply).inspect(|line| super::log(line));
    let builder = head_of_response(&reply)?;
    Ok(if reply.body.is_empty() { builder.empty() } else { builder.fixed(reply.body.into_owned().into_bytes()) })
}

pub fn refusal(problem: &Problem) -> Result<Response> {
    response(Reply::refusal(problem))
}
