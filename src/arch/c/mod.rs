//! C, with the atomics of C11 and the primitives behind the Linux kernel's macros; and Java.
//!
//! Text is parsed to [`syntax`], which [`expand`] turns into a [`tree`], which has a [`meaning`].

mod expand;
mod java;
mod lexer;
mod literal;
mod macros;
mod meaning;
mod parse;
mod precedence;
mod syntax;
#[cfg(test)]
mod tests;
mod threads;
mod tree;
mod types;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/arch/c/grammar.rs"
);

use std::sync::Arc;

use expand::Flavour;
pub(super) use java::Java;
pub(super) use macros::Macros;
use syntax::Function;
use threads::Threads;
use types::{Type, widest, word_of, word_of_code};

use super::{Code, Context, Language};
use crate::program::{Builder, Vocabulary, Word};
use crate::source::Result;

pub(super) struct C;

impl Language for C {
    fn names(&self) -> &'static [&'static str] {
        &["C"]
    }

    fn word(&self) -> Word {
        Word::Bits32
    }

    fn word_of(&self, context: &Context) -> Result<Word> {
        if context.variants.has("s128") {
            return Ok(Word::Bits128);
        }
        let test = context.test;
        let stated = test.initial.iter().map(|entry| Type::stated(&entry.declared, entry.span));
        let of_initial = word_of(stated.flatten().flatten().filter_map(Type::as_integer));
        let of_macros = context.settings.macros()?.map(|macros| macros.word);
        Ok(widest(
            [of_initial, word_of_code(&test.source.text, test.code)].into_iter().chain(of_macros),
        ))
    }

    fn default_model(&self) -> Option<&'static str> {
        Some("c11_partialSC.cat")
    }

    fn vocabulary(&self) -> Arc<Vocabulary> {
        meaning::vocabulary(false)
    }

    fn variants(&self) -> &'static [&'static str] {
        &["lkmmv1", "lkmmv2", "normw", "s128"]
    }

    fn parse<'a>(
        &'a self,
        context: &'a Context<'a>,
        builder: &mut Builder,
    ) -> Result<Box<dyn Code + 'a>> {
        let text = &context.test.source.text;
        let functions = parse::functions(text, context.test.code, "P")?;
        let hashed = |(index, function)| hashed_text(index, function, text);
        let hashed = functions.iter().enumerate().map(hashed).collect();
        Ok(Box::new(Threads::new(context, Flavour::C, &functions, hashed, builder)?))
    }
}

/// herd7 hashes a thread's body as it is written, comments and all.
fn hashed_text(index: usize, function: &Function, text: &str) -> String {
    let parameters: Vec<_> = (function.parameters.iter())
        .map(|(declared, name)| format!("{} {}", declared.spelling, name.text))
        .collect();
    format!("P{index}({}) {{\n{}\n}}\n", parameters.join(", "), &text[function.inside.range()])
}
