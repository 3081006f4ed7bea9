//! Tests that run the real binary, one module a topic.
#![allow(dead_code)]

mod aarch64;
mod c11;
mod kernel;
mod languages;
mod load_store;
mod support;
