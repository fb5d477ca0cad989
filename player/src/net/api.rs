//! Requests to one server's `/api`.

use std::{net::IpAddr, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use card_salesman_table::limits::LINE_BYTES;
use card_salesman_table::wire::{Info, SILENCE_MS};
use card_salesman_table::{Format, typed};
use reqwest::{Certificate, Method, RequestBuilder, Response, Url, header, redirect};
use serde::de::DeserializeOwned;

use super::error::{NetError, cause};

const CONNECT_TIME: Duration = Duration::from_secs(5);

/// How long a server may say nothing before its connection counts as lost.
pub const SILENCE: Duration = Duration::from_millis(SILENCE_MS);

/// The time limit of a request with its answer. A log's download has this long for each chunk.
pub const REQUEST_TIME: Duration = Duration::from_secs(30);

/// The longest answer: more than the JSON of the largest snapshot or sale.
const ANSWER_BYTES: usize = LINE_BYTES;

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
        let url = match Url::parse(&format!("{scheme}{}", address.trim())) {
            Ok(url) if is_server_address(&url) => url,
            _ => bail!("a server's address looks like http://HOST:PORT or https://HOST"),
        };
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
            for root in extra_roots()? {
                http = http.add_root_certificate(root);
            }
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

    /// As [`Self::get`], naming the newest format that this program reads. Without that, a server
    /// takes it for a client of format 1, and keeps newer tables from it.
    pub fn get_with_format(&self, path: &str) -> RequestBuilder {
        self.get(path).query(&[("format", Format::LATEST.number())])
    }

    /// Begins a request to `/api/PATH`.
    pub fn post(&self, path: &str, body: &impl serde::Serialize) -> RequestBuilder {
        self.http.post(format!("{}/api/{path}", self.address)).json(body)
    }

    /// Begins a request of any method for `/api/PATH`.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}/api/{path}", self.address))
    }

    /// Begins a request to delete `/api/PATH`.
    pub fn delete(&self, path: &str) -> RequestBuilder {
        self.http.delete(format!("{}/api/{path}", self.address))
    }

    /// The server's keys and formats.
    pub async fn info(&self) -> Result<Info, NetError> {
        self.call(self.get("info")).await
    }

    /// The answer to `request`, which must succeed.
    pub async fn call<T: DeserializeOwned>(&self, request: RequestBuilder) -> Result<T, NetError> {
        self.read(self.accepted(request.timeout(REQUEST_TIME)).await?).await
    }

    /// The answer to `request`, whatever its status.
    pub async fn call_any_status<T: DeserializeOwned>(
        &self,
        request: RequestBuilder,
    ) -> Result<T, NetError> {
        self.read(self.send(request.timeout(REQUEST_TIME)).await?).await
    }

    /// A successful response, with its body still unread. Any other becomes an error.
    pub async fn accepted(&self, request: RequestBuilder) -> Result<Response, NetError> {
        let response = self.send(request).await?;
        if response.status().as_u16() < 300 {
            return Ok(response);
        }
        let moved = response.headers().get(header::LOCATION).and_then(|to| to.to_str().ok());
        if let Some(to) = moved {
            let to = to.rsplit_once("/api/").map_or(to, |(server, _)| server);
            return Err(self.unreachable(format!("it redirects to {to}; use that address")));
        }
        let problem = tokio::time::timeout(SILENCE, self.read(response)).await;
        Err(NetError::Refused(problem.map_err(|_| self.silent())??))
    }

    async fn send(&self, request: RequestBuilder) -> Result<Response, NetError> {
        let response = tokio::time::timeout(REQUEST_TIME, request.send()).await;
        response.map_err(|_| self.silent())?.map_err(|error| self.failed(&error))
    }

    fn failed(&self, error: &reqwest::Error) -> NetError {
        let cause = cause(error);
        match self.address.strip_prefix("https://") {
            // The TLS library's error comes wrapped beyond a downcast's reach.
            Some(host) if cause.contains("InvalidContentType") => {
                self.unreachable(format!("it does not speak HTTPS: try http://{host}"))
            }
            _ => self.unreachable(cause),
        }
    }

    async fn read<T: DeserializeOwned>(&self, mut response: Response) -> Result<T, NetError> {
        let status = response.status();
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(|e| self.unreachable(cause(&e)))? {
            if body.len() + chunk.len() > ANSWER_BYTES {
                return Err(self.unreachable(format!("its answer exceeds {ANSWER_BYTES} bytes")));
            }
            body.extend_from_slice(&chunk);
        }
        serde_json::from_slice(&body).map_err(|error| {
            let mut why = format!("its answer ({status}) is not a Card Salesman server's");
            if status.is_success() && error.is_data() {
                why += ", or is from a later release: upgrade this program";
            }
            self.unreachable(why)
        })
    }

    pub(super) fn unreachable(&self, why: impl std::fmt::Display) -> NetError {
        NetError::Unreachable(format!("cannot reach {}: {why}", self.address))
    }

    pub(super) fn silent(&self) -> NetError {
        self.unreachable("it has gone silent")
    }
}

/// Whether `url` is HTTP or HTTPS with no user, query or fragment, so that a path can be appended.
fn is_server_address(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
        && url.username().is_empty()
        && url.password().is_none()
        && url.query().is_none()
        && url.fragment().is_none()
}

/// The certificates in `SSL_CERT_FILE`, which are trusted beside the built-in ones.
fn extra_roots() -> Result<Vec<Certificate>> {
    let path = std::env::var_os("SSL_CERT_FILE").unwrap_or_default();
    if path.is_empty() {
        return Ok(Vec::new());
    }
    let read = || -> Result<_> {
        let roots = Certificate::from_pem_bundle(&typed::pem(&std::fs::read(&path)?))?;
        ensure!(!roots.is_empty(), "it holds no certificate in PEM form");
        Ok(roots)
    };
    read().with_context(|| format!("cannot use SSL_CERT_FILE, {}", path.display()))
}
