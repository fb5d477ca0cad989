//! Passes a request, or a whole WebSocket, to the node whose job it is.

use std::{io, sync::Arc, time::Duration};

use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::{body::Body, extract::Request, response::Response};
use card_salesman_table::wire::Problem;
use hyper::upgrade::OnUpgrade;
use hyper_util::rt::TokioIo;
use subtle::ConstantTimeEq;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::{net::TcpStream, time::timeout};

use super::{Cluster, moved};
use crate::limits::STALL_TIME;
use crate::net::{FORWARDED_FOR, Visitor};

/// Names the node that forwards, with proof that it has the server's key.
const NODE: &str = "x-salesman-node";

const CONNECT_TIME: Duration = Duration::from_secs(2);

/// The node through which a request came.
#[derive(Clone, Copy)]
pub(crate) struct Via(pub i64);

impl Cluster {
    pub fn via(&self, headers: &HeaderMap) -> Option<Via> {
        let offered = headers.get(NODE)?.to_str().ok()?;
        let node = offered.split_once(' ')?.0.parse().ok()?;
        bool::from(self.key.node_pass(node).as_bytes().ct_eq(offered.as_bytes()))
            .then_some(Via(node))
    }

    pub async fn forward(&self, mut request: Request, address: &str) -> Result<Response, Problem> {
        let term = self.term()?;
        let visitor = request.extensions_mut().remove::<Arc<Visitor>>();
        let client = visitor.as_ref().and_then(|visitor| visitor.address());
        let headers = request.headers_mut();
        for (name, text) in [
            (NODE, Some(self.key.node_pass(term.node))),
            (FORWARDED_FOR, client.map(|ip| ip.to_string())),
        ] {
            headers.remove(name);
            if let Some(value) = text.and_then(|text| HeaderValue::try_from(text).ok()) {
                headers.insert(name, value);
            }
        }
        let near = hyper::upgrade::on(&mut request);
        let answer = async { timeout(STALL_TIME, send(request, address)).await? };
        let mut response = answer.await.map_err(|error| {
            tracing::warn!(address, %error, "cannot reach another node");
            moved()
        })?;
        if response.status() == StatusCode::SWITCHING_PROTOCOLS {
            let far = hyper::upgrade::on(&mut response);
            tokio::spawn(term.over.child_token().run_until_cancelled_owned(async move {
                _ = tunnel(near, far).await;
                drop(visitor);
            }));
        }
        Ok(response)
    }
}

async fn send(request: Request, address: &str) -> anyhow::Result<Response> {
    let socket = timeout(CONNECT_TIME, TcpStream::connect(address)).await??;
    socket.set_nodelay(true)?;
    let (mut sender, connection) =
        hyper::client::conn::http1::handshake(TokioIo::new(socket)).await?;
    tokio::spawn(connection.with_upgrades());
    Ok(sender.send_request(request).await?.map(Body::new))
}

/// Ends when either side does. Both beat, so a long silence means that one hangs.
async fn tunnel(client: OnUpgrade, bus: OnUpgrade) -> anyhow::Result<()> {
    let (mut from_client, mut to_client) = tokio::io::split(TokioIo::new(client.await?));
    let (mut from_bus, mut to_bus) = tokio::io::split(TokioIo::new(bus.await?));
    tokio::select! {
        biased;
        ended = pump(&mut from_bus, &mut to_client) => Ok(ended?),
        ended = pump(&mut from_client, &mut to_bus) => Ok(ended?),
    }
}

async fn pump(
    from: &mut (impl AsyncRead + Unpin),
    to: &mut (impl AsyncWrite + Unpin),
) -> io::Result<()> {
    let mut buffer = Vec::with_capacity(8192);
    while timeout(STALL_TIME, from.read_buf(&mut buffer)).await?? > 0 {
        to.write_all(&buffer).await?;
        buffer.clear();
    }
    Ok(())
}
