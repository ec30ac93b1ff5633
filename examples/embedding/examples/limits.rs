//! Bounds what a page may use, and stops a render from another thread.

use std::thread;
use std::time::Duration;

use mhtml_eval::{Cancel, ErrorKind, Limits, Page};

fn main() -> mhtml_eval::Result<()> {
    let endless = Page::new("endless", "<while true></while>");
    let greedy = Page::new("greedy", "<set-var seats[4000000000]=taken>");

    let limits = Limits::default().memory(16 << 20).timeout(Duration::from_millis(200));
    let bounded = mhtml_stdlib::builder().limits(limits).build();
    for (page, kind) in [(&endless, ErrorKind::TimeLimit), (&greedy, ErrorKind::MemoryLimit)] {
        let error = bounded.render(page).expect_err("the page goes past a limit");
        println!("{error}");
        assert_eq!(error.kind(), kind);
    }

    let (engine, cancel) = (mhtml_stdlib::builder().build(), Cancel::default());
    thread::scope(|scope| {
        scope.spawn(|| cancel.cancel());
        let error = engine.session().with_cancel(&cancel).render(&endless).expect_err("cancelled");
        println!("{error}");
        assert_eq!(error.kind(), ErrorKind::Cancelled);
    });

    // A failed render leaves nothing behind.
    assert_eq!(engine.render_str("<add 1 2>")?, "3");
    Ok(())
}
