//! Tests that run the real binary, one module a topic.
#![allow(dead_code)]

mod languages;
mod load_store;
mod support;
