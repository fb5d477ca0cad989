//! The Salesman's routes.

use std::sync::Arc;

use axum::{Extension, Json, extract::State, http::StatusCode};
use card_salesman_deck::salesman::{OrderForm, Reply, Sale, SealingKey};
use card_salesman_table::wire::OrderResponse;

use super::{Shared, extract::Body};
use crate::{desk::Answer, limits::ORDER_FORM_BYTES, net::Visitor, problem::Refused};

pub(super) async fn key(State(app): Shared) -> Result<Json<SealingKey>, Refused> {
    Ok(Json(app.desk()?.sealing_key()))
}

pub(super) async fn order(
    State(app): Shared,
    Extension(visitor): Extension<Arc<Visitor>>,
    Body(form): Body<OrderForm, ORDER_FORM_BYTES>,
) -> Result<(StatusCode, Json<OrderResponse>), Refused> {
    let (refusal, Refused(status, problem)) = match app.desk()?.order(form, &visitor).await? {
        Answer::Sold(sale) => {
            let reply = Some(Reply::Sale(Sale::clone(&sale)));
            return Ok((StatusCode::OK, Json(OrderResponse { reply, problem: None })));
        }
        Answer::Waiting(refusal, problem) => (refusal, Refused(StatusCode::CONFLICT, problem)),
        Answer::Refused(refusal, problem) => (refusal, problem.into()),
    };
    let reply = Some(Reply::Refusal(Box::new(refusal)));
    Ok((status, Json(OrderResponse { reply, problem: Some(problem) })))
}
