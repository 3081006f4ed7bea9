//! Tests that run the real binary, one module a topic.

mod aarch64;
mod batches;
mod c11;
mod compare;
mod encodings;
mod expect;
mod json;
mod cat_language;
mod explain;
mod generic_models;
mod kernel;
mod languages;
mod limits;
mod load_store;
mod options;
mod samples;
mod selection;
mod pictures;
mod support;
