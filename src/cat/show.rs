//! What a model asks to have drawn. As in herd7, what cannot be evaluated is left out.

use super::evaluator::{Eval, Evaluator, Stop};
use super::scope::Scope;
use super::syntax::{Expr, Name};
use super::value::Value;
use crate::source::Span;

impl<'a> Evaluator<'a> {
    pub(super) fn show(&mut self, names: &[Name], scope: &Scope<'a>, span: Span) -> Eval<()> {
        names
            .iter()
            .try_for_each(|name| self.show_value(name, |this| this.lookup(name, scope, span)))
    }

    pub(super) fn show_as(&mut self, expr: &'a Expr, name: &Name, scope: &Scope<'a>) -> Eval<()> {
        self.show_value(name, |this| this.eval(expr, scope))
    }

    pub(super) fn unshow(&mut self, names: &[Name]) {
        self.sentence.shown.retain(|shown| !names.contains(&shown.0));
    }

    /// `-doshow`, given the scope at the model's end.
    pub(super) fn show_requested(&mut self, scope: &Scope<'a>) -> Eval<()> {
        let requested = self.job.options.pictures.iter().flat_map(|pictures| &pictures.added);
        let names: Vec<Name> = requested.map(|name| name.as_str().into()).collect();
        self.show(&names, scope, Span::default())
    }

    fn show_value(
        &mut self,
        name: &Name,
        evaluate: impl FnOnce(&mut Self) -> Eval<Value<'a>>,
    ) -> Eval<()> {
        if self.job.options.pictures.is_none() {
            return Ok(());
        }
        match evaluate(self) {
            Ok(value) => {
                self.unshow(std::slice::from_ref(name));
                if let Value::Term(term) = value {
                    self.sentence.shown.push((name.clone(), term));
                }
                Ok(())
            }
            Err(Stop::Error(_)) => Ok(()),
            Err(stop) => Err(stop),
        }
    }
}
