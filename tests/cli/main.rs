//! Tests that run the real binary, one module a topic.

mod aarch64;
mod batches;
mod c11;
mod compare;
mod encodings;
mod expect;
mod json;
mod kernel;
mod languages;
mod limits;
mod load_store;
mod options;
mod samples;
mod selection;
mod support;
