//! The watch sockets. The runtime holds them, so the object can hibernate while they stay open.

use worker::{Response, Result, State, WebSocket, WebSocketPair, WebSocketRequestResponsePair, web_sys};

use super::http;
use crate::rpc::Reply;

fn send(socket: &WebSocket, messages: &[String]) {
    // It fails only while the socket is closing, and its watcher then reconnects with its cursor.
    let _ = messages.iter().try_for_each(|message| socket.send_with_str(message));
}

pub fn accept(state: &State, reply: &Reply, greetings: &[String]) -> Result<Response> {
    let WebSocketPair { client, server } = WebSocketPair::new()?;
    state.accept_web_socket(&server);
    // The runtime answers these itself, without waking the object.
    state.set_websocket_auto_response(&WebSocketRequestResponsePair::new("ping", "pong")?);
    send(&server, greetings);
    Ok(http::head_of_response(reply)?.with_websocket(client).empty())
}

pub fn open(state: &State) -> Vec<WebSocket> {
    let mut sockets = state.get_websockets();
    sockets.retain(|socket| AsRef::<web_sys::WebSocket>::as_ref(socket).ready_state() == web_sys::WebSocket::OPEN);
    sockets
}

pub fn broadcast(state: &State, messages: &[String]) {
    for socket in open(state) {
        send(&socket, messages);
    }
}

/// A peer's Close frame must be answered, or it waits and then reports 1006.
pub fn answer_close(socket: &WebSocket, code: usize, reason: &str) {
    // These codes stand for the lack of one, and may not be sent.
    let code = u16::try_from(code).ok().filter(|code| ![1005, 1006, 1015].contains(code));
    // It fails only if the socket is closed already.
    let _ = socket.close(code.or(Some(1000)), Some(reason));
}
