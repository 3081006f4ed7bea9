//! Formulas: the tests of checks, the conditions of `if`, and all of second-order CAT.

use std::rc::Rc;

use super::evaluator::{Eval, Evaluator};
use super::scope::Scope;
use super::syntax::{Condition, Expr, ExprKind, Logical, Name, Property, Quantifier, Range, Test};
use super::value::Value;
use crate::logic::{Arity, FormulaId};
use crate::source::{Error, Span};

impl<'a> Evaluator<'a> {
    pub(super) fn eval_formula(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Eval<FormulaId> {
        match &expr.kind {
            ExprKind::Property(property, operand) => self.property(*property, operand, scope),
            ExprKind::Not(operand) => {
                let operand = self.operand(operand, scope)?;
                Ok(self.logic().not(operand))
            }
            ExprKind::Logical(connective, left, right) => {
                self.logical(*connective, left, right, scope)
            }
            ExprKind::Quantified { quantifier, variable, range, domain, body } => {
                self.quantified(*quantifier, (variable, *range, domain), body, scope)
            }
            _ => self.operand(expr, scope),
        }
    }

    pub(super) fn test(&mut self, test: &'a Test, scope: &Scope<'a>) -> Eval<FormulaId> {
        let formula = match test.property {
            Some(property) => self.property(property, &test.operand, scope)?,
            None => self.operand(&test.operand, scope)?,
        };
        Ok(if test.negated { self.logic().not(formula) } else { formula })
    }

    pub(super) fn condition(
        &mut self,
        condition: &'a Condition,
        scope: &Scope<'a>,
    ) -> Eval<FormulaId> {
        match condition {
            Condition::Variant(variant) => {
                let holds = self.variant_holds(variant);
                Ok(self.logic().truth(holds))
            }
            Condition::Formula(formula) => self.operand(formula, scope),
            Condition::Equal(a, b) => self.logical(Logical::Equal, a, b, scope),
            Condition::Subset(a, b) => self.logical(Logical::Subset, a, b, scope),
            Condition::In(member, set) => {
                let value = self.eval(member, scope)?;
                let value = match self.components(&value)[..] {
                    [Value::Event(a), Value::Event(b)] => Value::Pair(a, b),
                    _ => value,
                };
                let (singleton, whole) =
                    (self.set_of(vec![value], member.span)?, self.eval(set, scope)?);
                self.compare(false, [(singleton, member.span), (whole, set.span)])
            }
        }
    }

    /// `chain(step, from, to)`
    pub(super) fn chain(&mut self, argument: &Value<'a>, span: Span) -> Eval<Value<'a>> {
        let [step @ Value::Function(function), from, to] = &self.components(argument)[..] else {
            let message = "`chain` takes a function of two sets, and the first and the last set";
            let advice = "a `fun` reaches past commas, unless it is in parentheses";
            return Err(Error::at(span, message).note(advice).into());
        };
        let (from, to) = (self.term(from, Arity::Set, span)?, self.term(to, Arity::Set, span)?);
        let (link, step) =
            match self.chain_steps.iter().find(|known| Rc::ptr_eq(&known.0, function)) {
                Some(&(_, link, step)) => (link, step),
                None => {
                    let link =
                        ["P", "Q"].map(|name| self.logic().fresh_variable(name.into(), Arity::Set));
                    let sets =
                        link.map(|variable| Value::Term(self.logic().variable_term(variable)));
                    let result = self.apply(step, Value::Tuple(sets.into()), span)?;
                    let step = self.formula(&result, span)?;
                    self.chain_steps.push((function.clone(), link, step));
                    (link, step)
                }
            };
        Ok(Value::Formula(self.logic().chain(link, step, from, to)))
    }

    fn operand(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Eval<FormulaId> {
        let value = self.eval(expr, scope)?;
        self.formula(&value, expr.span)
    }

    fn property(
        &mut self,
        property: Property,
        operand: &'a Expr,
        scope: &Scope<'a>,
    ) -> Eval<FormulaId> {
        let value = self.eval(operand, scope)?;
        let term = match property {
            Property::Empty => self.any_term(&value, operand.span)?,
            _ => self.term(&value, Arity::Relation, operand.span)?,
        };
        Ok(match property {
            Property::Acyclic => self.logic().acyclic(term),
            Property::Irreflexive => self.logic().irreflexive(term),
            Property::Empty => self.logic().emptiness(term),
        })
    }

    fn logical(
        &mut self,
        connective: Logical,
        left: &'a Expr,
        right: &'a Expr,
        scope: &Scope<'a>,
    ) -> Eval<FormulaId> {
        if matches!(connective, Logical::Subset | Logical::Equal) {
            let operands =
                [(self.eval(left, scope)?, left.span), (self.eval(right, scope)?, right.span)];
            return self.compare(connective == Logical::Equal, operands);
        }
        let (a, b, logic) = (self.operand(left, scope)?, self.operand(right, scope)?, self.logic());
        Ok(match connective {
            Logical::And => logic.and(&[a, b]),
            Logical::Or => logic.or(&[a, b]),
            Logical::Implies => logic.implies(a, b),
            _ => {
                let directions = [logic.implies(a, b), logic.implies(b, a)];
                logic.and(&directions)
            }
        })
    }

    /// Equality, or else inclusion.
    fn compare(
        &mut self,
        equality: bool,
        [(a, a_span), (b, b_span)]: [(Value<'a>, Span); 2],
    ) -> Eval<FormulaId> {
        let is_polymorphic = |value: &Value| matches!(value, Value::Empty | Value::Universe);
        let arity = self.arity_of(&a).or(self.arity_of(&b));
        if let Some(arity) =
            arity.or((is_polymorphic(&a) && is_polymorphic(&b)).then_some(Arity::Set))
        {
            let (a, b) = (self.term(&a, arity, a_span)?, self.term(&b, arity, b_span)?);
            return Ok(if equality { self.logic().equal(a, b) } else { self.logic().subset(a, b) });
        }
        if let Some((formula, span)) =
            [(&a, a_span), (&b, b_span)].into_iter().find(|it| matches!(it.0, Value::Formula(_)))
        {
            return self.mismatch(span, "a set or a relation", formula);
        }
        let holds = if equality {
            let (a, b) = (self.concrete(&a, a_span)?, self.concrete(&b, b_span)?);
            a.compare(&b, &self.sentence.logic).is_eq()
        } else {
            let (a, b) = (self.distinct_members(&a, a_span)?, self.distinct_members(&b, b_span)?);
            a.iter().all(|member| {
                b.iter().any(|other| member.compare(other, &self.sentence.logic).is_eq())
            })
        };
        Ok(self.logic().truth(holds))
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        (name, range, domain): (&Name, Range, &'a Expr),
        body: &'a Expr,
        scope: &Scope<'a>,
    ) -> Eval<FormulaId> {
        let value = self.eval(domain, scope)?;
        let domain = match (range, &value) {
            (Range::Elements, _) | (_, Value::Empty | Value::Universe) => {
                self.term(&value, Arity::Set, domain.span)?
            }
            (Range::Subsets, _) => self.any_term(&value, domain.span)?,
        };
        let arity = self.logic().arity(domain);
        let variable = self.logic().fresh_variable(name.clone(), arity);
        let term = self.logic().variable_term(variable);
        let bound = if range == Range::Elements { Value::Event(term) } else { Value::Term(term) };
        let (body, logic) = (self.operand(body, &scope.with(name, bound))?, self.logic());
        let witnessed = if quantifier == Quantifier::Forall { logic.not(body) } else { body };
        let exists = match range {
            Range::Elements => logic.exists_event(variable, domain, witnessed),
            Range::Subsets => logic.exists_subset(variable, domain, witnessed),
        };
        Ok(if quantifier == Quantifier::Forall { logic.not(exists) } else { exists })
    }
}
