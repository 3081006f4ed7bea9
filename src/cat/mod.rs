//! The CAT language: its syntax, and its evaluation into second-order logic.

mod syntax;
