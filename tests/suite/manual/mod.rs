//! A snapshot for each example of the manual's three core sections, restated with our own values
//! and named after its entry.

/// Declares a test that compares a page's output with its snapshot.
macro_rules! example {
    ($name:ident, $page:expr) => {
        #[test]
        fn $name() {
            insta::with_settings!({ description => $page, omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(stringify!($name), crate::support::render($page));
            });
        }
    };
}

mod arrays;
mod flow_control;
mod relational;
