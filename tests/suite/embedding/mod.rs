//! The engine inside a program.

mod components;
mod errors;
mod functions;
mod templates;
mod unset;
mod values;
