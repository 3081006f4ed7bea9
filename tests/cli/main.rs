//! Tests that run the real binary, one module a topic.
#![allow(dead_code)]

mod load_store;
mod support;
