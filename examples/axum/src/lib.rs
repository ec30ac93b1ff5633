//! A harbour log in axum: a page in a layout, and one row of it as a fragment.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use axum::{Form, Router};
use mhtml_eval::{Engine, Value};
use serde::{Deserialize, Serialize};

struct App {
    engine: Engine,
    arrivals: Mutex<Vec<Arrival>>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Arrival {
    ship: String,
    port: String,
}

#[derive(Serialize)]
struct Log {
    arrivals: Vec<Arrival>,
}

/// The application, for the harbour of this name.
pub fn router(harbour: String) -> mhtml_eval::Result<Router> {
    let engine = mhtml_stdlib::builder()
        .templates(concat!(env!("CARGO_MANIFEST_DIR"), "/templates"))
        .function("harbour", move |_| Ok(Value::data(&harbour)))
        .warn_unset(true)
        .try_build()?;
    let app = App { engine, arrivals: Mutex::default() };
    Ok(Router::new().route("/", get(show).post(add)).with_state(Arc::new(app)))
}

async fn show(State(app): State<Arc<App>>) -> Response {
    let log = Log { arrivals: app.arrivals().clone() };
    respond(app.engine.render_file("log.mhtml", &log))
}

/// A script that asks as htmx does gets just the new row. A plain form gets the whole page again.
async fn add(State(app): State<Arc<App>>, headers: HeaderMap, form: Form<Arrival>) -> Response {
    let Form(arrival) = form;
    app.arrivals().push(arrival.clone());
    if headers.contains_key("hx-request") {
        respond(app.engine.render_component("components.mhtml", "arrival", &arrival, ()))
    } else {
        Redirect::to("/").into_response()
    }
}

/// An error shows the source of a template, so it goes to the log and not to the visitor.
fn respond(rendered: mhtml_eval::Result<String>) -> Response {
    rendered.map(|html| Html(html).into_response()).unwrap_or_else(|error| {
        eprintln!("{error:#}");
        StatusCode::INTERNAL_SERVER_ERROR.into_response()
    })
}

impl App {
    fn arrivals(&self) -> MutexGuard<'_, Vec<Arrival>> {
        self.arrivals.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
