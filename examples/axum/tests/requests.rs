//! The page and the fragment, as a browser asks for them.

use std::error::Error;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::{Request, StatusCode};
use tower::ServiceExt;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

async fn ask(app: &Router, request: Request<Body>) -> Result<(StatusCode, String)> {
    let (head, body) = app.clone().oneshot(request).await?.into_parts();
    Ok((head.status, String::from_utf8(to_bytes(body, usize::MAX).await?.into())?))
}

#[tokio::test]
async fn a_new_row_comes_as_a_fragment_and_is_then_in_the_page() -> Result<()> {
    let app = mhtml_axum::router("Mull & Iona".into())?;
    let post = || Request::post("/").header("content-type", "application/x-www-form-urlencoded");

    let by_script =
        post().header("hx-request", "true").body("ship=%3Cadd+1+2%3E&port=Wick".into())?;
    let row = "<li><b>&lt;add 1 2&gt;</b>, from Wick</li>";
    assert_eq!(ask(&app, by_script).await?, (StatusCode::OK, row.into()));

    let by_form = post().body("ship=Tern&port=Leith".into())?;
    assert_eq!(ask(&app, by_form).await?.0, StatusCode::SEE_OTHER);

    let (status, page) = ask(&app, Request::get("/").body(Body::empty())?).await?;
    assert_eq!(status, StatusCode::OK);
    assert!(page.starts_with("<!doctype html>"), "{page}");
    assert!(page.contains("<h1>Arrivals at Mull &amp; Iona</h1>"), "{page}");
    assert!(page.contains(&format!("<ol>{row}<li><b>Tern</b>, from Leith</li></ol>")), "{page}");
    Ok(())
}
