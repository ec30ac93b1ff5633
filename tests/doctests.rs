//! The Rust examples of the README and docs/, as doctests.

#![cfg(doctest)]
#![allow(rustdoc::invalid_codeblock_attributes, reason = "the other blocks have `file=` and such")]

#[doc = include_str!("../docs/distributions.md")]
mod distributions {}

#[doc = include_str!("../docs/embedding.md")]
mod embedding {}

#[doc = include_str!("../docs/features.md")]
mod features {}

#[doc = include_str!("../docs/architecture.md")]
mod architecture {}
