//! Laws that hold for all inputs, one module for each section.

mod alists;
mod arithmetic;
mod arrays;
mod caches;
mod calculations;
mod dates;
mod decimals;
mod early_escaping;
mod files;
mod flow_control;
mod html;
mod long_output;
mod markdown;
mod packages;
mod pages;
mod patterns;
mod primitives;
mod reading;
mod records;
mod relational;
mod rescans;
mod slices;
mod streams;
mod strings;
mod variables;
mod yaml;
