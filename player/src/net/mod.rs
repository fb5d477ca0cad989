//! Talking to servers, none of which is trusted to be quick or brief.

mod download;
mod socket;

use std::{net::IpAddr, time::Duration};

use anyhow::{Context, Result, ensure};
use card_salesman_table::limits::LINE_BYTES;
use card_salesman_table::printable;
use card_salesman_table::wire::{Problem, SILENCE_MS};
use reqwest::{Certificate, RequestBuilder, Response, Url, header, redirect};
use serde::de::DeserializeOwned;

pub use download::Download;
pub use socket::Socket;

const CONNECT_TIME: Duration = Duration::from_secs(5);
const SILENCE: Duration = Duration::from_millis(SILENCE_MS);

/// For a whole request and its answer, unless that is a log.
const REQUEST_TIME: Duration = Duration::from_secs(30);

/// Above the JSON of the largest snapshot or sale.
const ANSWER_BYTES: usize = LINE_BYTES;

/// How much of a server's or a library's words is quoted.
const QUOTE_CHARS: usize = 300;

/// Why a request or a connection came to nothing.
#[derive(Debug, thiserror::Error)]
pub enum Trouble {
    /// No answer, or none in our protocol.
    #[error("{}", quote(.0))]
    Unreachable(String),
    /// The server said no.
    #[error("the server refuses: {}", quote(&.0.error))]
    Refused(Problem),
}

fn quote(text: &str) -> String {
    printable(&text.chars().take(QUOTE_CHARS).collect::<String>())
}

/// The innermost cause, which is the one that says what went wrong.
fn cause(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source()).last().unwrap_or(error).to_string()
}

/// One server's HTTP interface.
#[derive(Clone)]
pub struct Api {
    http: reqwest::Client,
    address: String,
    loopback: bool,
}

impl Api {
    /// `address` may lack its `http://`.
    pub fn new(address: &str) -> Result<Self> {
        let scheme = if address.contains("://") { "" } else { "http://" };
        let url = Url::parse(&format!("{scheme}{}", address.trim())).ok().filter(is_plain);
        let url = url.context("a server's address looks like http://HOST:PORT or https://HOST")?;
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let local = |ip: IpAddr| ip.to_canonical().is_loopback() || ip.is_unspecified();
        let loopback = host == "localhost" || host.parse().is_ok_and(local);
        // A redirect could carry a token or an order to somebody else.
        let mut http = reqwest::Client::builder()
            .redirect(redirect::Policy::none())
            .user_agent(concat!("card-salesman-player/", env!("CARGO_PKG_VERSION")))
            .connect_timeout(CONNECT_TIME)
            .pool_idle_timeout(CONNECT_TIME)
            .tcp_nodelay(true);
        if loopback {
            http = http.no_proxy();
        }
        if url.scheme() == "https" {
            http = extra_roots()?.into_iter().fold(http, |http, ca| http.add_root_certificate(ca));
        }
        let address = url.as_str().trim_end_matches('/').into();
        Ok(Self { http: http.build().context("cannot set up HTTP")?, address, loopback })
    }

    /// With its scheme, and no slash at the end.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Whether the address means nothing on another machine.
    pub fn is_loopback(&self) -> bool {
        self.loopback
    }

    /// Begins a request for `/api/PATH`.
    pub fn get(&self, path: &str) -> RequestBuilder {
        self.http.get(format!("{}/api/{path}", self.address))
    }

    /// Begins a request to `/api/PATH`.
    pub fn post(&self, path: &str, body: &impl serde::Serialize) -> RequestBuilder {
        self.http.post(format!("{}/api/{path}", self.address)).json(body)
    }

    /// The answer to `request`, which must succeed.
    pub async fn call<T: DeserializeOwned>(&self, request: RequestBuilder) -> Result<T, Trouble> {
        self.read(self.accepted(request.timeout(REQUEST_TIME)).await?).await
    }

    /// The answer to `request`, whatever its status.
    pub async fn ask<T: DeserializeOwned>(&self, request: RequestBuilder) -> Result<T, Trouble> {
        self.read(self.send(request.timeout(REQUEST_TIME)).await?).await
    }

    /// The head of a successful response.
    pub async fn accepted(&self, request: RequestBuilder) -> Result<Response, Trouble> {
        let response = self.send(request).await?;
        if response.status().as_u16() < 300 {
            return Ok(response);
        }
        let moved = response.headers().get(header::LOCATION).and_then(|to| to.to_str().ok());
        if let Some(to) = moved {
            return Err(self.unreachable(format!("it redirects to {to}; use that address")));
        }
        let problem = tokio::time::timeout(SILENCE, self.read(response)).await;
        Err(Trouble::Refused(problem.map_err(|_| self.silent())??))
    }

    async fn send(&self, request: RequestBuilder) -> Result<Response, Trouble> {
        let response = tokio::time::timeout(REQUEST_TIME, request.send()).await;
        response.map_err(|_| self.silent())?.map_err(|error| self.unreachable(cause(&error)))
    }

    async fn read<T: DeserializeOwned>(&self, mut response: Response) -> Result<T, Trouble> {
        let (status, mut body) = (response.status(), Vec::new());
        while let Some(chunk) = response.chunk().await.map_err(|e| self.unreachable(cause(&e)))? {
            if body.len() + chunk.len() > ANSWER_BYTES {
                return Err(self.unreachable(format!("its answer exceeds {ANSWER_BYTES} bytes")));
            }
            body.extend_from_slice(&chunk);
        }
        serde_json::from_slice(&body).map_err(|_| {
            self.unreachable(format!("its answer ({status}) is not a Card Salesman server's"))
        })
    }

    fn unreachable(&self, why: impl std::fmt::Display) -> Trouble {
        Trouble::Unreachable(format!("cannot reach {}: {why}", self.address))
    }

    fn silent(&self) -> Trouble {
        self.unreachable("it has gone silent")
    }
}

fn is_plain(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
        && (url.username(), url.password(), url.query(), url.fragment()) == ("", None, None, None)
}

/// The certificates in `SSL_CERT_FILE`, which are trusted beside the built-in ones.
fn extra_roots() -> Result<Vec<Certificate>> {
    let Some(path) = std::env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
        return Ok(Vec::new());
    };
    let read = || -> Result<_> {
        let roots = Certificate::from_pem_bundle(&std::fs::read(&path)?)?;
        ensure!(!roots.is_empty(), "it holds no certificate in PEM form");
        Ok(roots)
    };
    read().with_context(|| format!("cannot use SSL_CERT_FILE, {}", path.display()))
}
