//! CAT's concrete syntax.

mod ast;

pub(crate) use ast::*;
