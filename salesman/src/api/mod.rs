//! The routes. `docs/api.md` describes them.

mod extract;
mod sales;
mod tables;

use std::{sync::Arc, time::Duration};

use axum::extract::State;
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use card_salesman_table::wire::{Code, Info};
use tower_http::cors::{Any, CorsLayer};

use crate::problem::{Refused, problem};
use crate::{bus::Bus, data::DataFolder, desk::Desk};

/// What the routes serve.
pub(crate) struct App {
    pub bus: Option<Arc<Bus>>,
    pub desk: Option<Arc<Desk>>,
    pub data: DataFolder,
}

type Shared = State<Arc<App>>;

impl App {
    fn bus(&self) -> Result<&Arc<Bus>, Refused> {
        let error = "this server is only a Salesman: it runs no tables";
        self.bus.as_ref().ok_or_else(|| Refused::new(Code::NotFound, error))
    }

    fn desk(&self) -> Result<&Arc<Desk>, Refused> {
        let error = "this server is only a bus: it sells no decks";
        self.desk.as_ref().ok_or_else(|| Refused::new(Code::NotFound, error))
    }
}

pub(crate) fn router(app: Arc<App>) -> Router {
    // No route uses cookies, so a page from elsewhere can only do what its own secrets allow.
    let any_page = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE])
        .max_age(Duration::from_secs(3600));
    Router::new()
        .route("/api/info", get(info))
        .route("/api/tables/{id}/log", get(tables::log))
        .route("/api/tables/{id}/snapshot", get(tables::snapshot))
        .route("/api/salesman/key", get(sales::key))
        .route("/api/salesman/orders", post(sales::order))
        .layer(any_page)
        .route("/api/tables", get(tables::list).post(tables::open))
        .route("/api/tables/{id}/commands", post(tables::command))
        .route("/api/tables/{id}/socket", get(tables::socket))
        .fallback(async || Refused::new(Code::NotFound, "this server has no such route"))
        .layer(middleware::map_response(errors_as_problems))
        .with_state(app)
}

async fn info(State(app): Shared) -> Json<Info> {
    Json(Info {
        version: env!("CARGO_PKG_VERSION").into(),
        bus: app.bus.as_ref().map(|bus| bus.key()),
        salesman: app.desk.as_ref().map(|desk| desk.key()),
    })
}

/// Turns the framework's own refusals, which are plain text or empty, into problems.
async fn errors_as_problems(response: Response) -> Response {
    let is_json =
        response.headers().get(header::CONTENT_TYPE).is_some_and(|t| t == "application/json");
    if is_json || !response.status().is_client_error() {
        return response;
    }
    let (mut head, body) = response.into_parts();
    let text = axum::body::to_bytes(body, crate::limits::HEADER_BYTES).await.unwrap_or_default();
    let error = match head.status {
        StatusCode::METHOD_NOT_ALLOWED => "this route does not take that method".into(),
        _ => String::from_utf8_lossy(&text),
    };
    head.headers.remove(header::CONTENT_TYPE);
    head.headers.remove(header::CONTENT_LENGTH);
    (head.headers, Refused(head.status, problem(Code::Invalid, error))).into_response()
}
