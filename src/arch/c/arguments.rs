//! The arguments of one call, checked and taken from left to right.

use super::expand::{Expander, Scope};
use super::syntax::{self, Call, Node};
use super::tree::{Annotation, BinaryOperator, Expr, MemoryOrder, Tags};
use crate::source::{Error, Result};

pub(super) struct Arguments<'a, 'm> {
    expander: &'a mut Expander<'m>,
    call: &'a Call,
    scope: Scope<'a>,
    taken: usize,
}

impl<'a, 'm> Arguments<'a, 'm> {
    pub fn new(expander: &'a mut Expander<'m>, call: &'a Call, scope: Scope<'a>) -> Self {
        Self { expander, call, scope, taken: 0 }
    }

    pub fn count(&self) -> usize {
        self.call.arguments.len()
    }

    pub fn has_tags(&self) -> bool {
        self.call.tags.is_some()
    }

    /// Checks that the call has `count` arguments and no tags.
    pub fn untagged(&mut self, count: usize) -> Result<&mut Self> {
        self.check_count(count)?;
        if self.has_tags() { Err(self.error("takes no tags")) } else { Ok(self) }
    }

    /// Checks that the call has `count` arguments, and returns its tags.
    pub fn tagged(&self, count: usize) -> Result<Tags> {
        self.check_count(count)?;
        self.call.tags.clone().ok_or_else(|| self.error("needs tags in braces after its name"))
    }

    pub fn value(&mut self) -> Result<Expr> {
        let (node, scope) = self.take();
        self.expander.expr(node, scope)
    }

    /// The address in an argument of the form `*address`.
    pub fn location(&mut self) -> Result<Expr> {
        let (node, scope) = self.take();
        match self.expander.expr(node, scope)? {
            Expr::Load(address, Annotation::Plain) => Ok(*address),
            _ => Err(scope.error(node.span, "expected a memory location, such as `*x`")),
        }
    }

    pub fn order(&mut self) -> Result<MemoryOrder> {
        let (node, scope) = self.take();
        let name = if let syntax::Expr::Name(name) = &*node.kind { name } else { "" };
        MemoryOrder::named(name).ok_or_else(|| {
            let known = MemoryOrder::NAMED.map(|(name, _)| name);
            scope.error(node.span, "expected a memory order").suggest(name, known)
        })
    }

    pub fn operator(&mut self) -> Result<BinaryOperator> {
        let (node, scope) = self.take();
        match *node.kind {
            syntax::Expr::Operator(operator) => Ok(operator),
            _ => Err(scope.error(node.span, "expected `+`, `-`, `&`, `&~`, `|` or `^`")),
        }
    }

    /// The next argument. Their number must have been checked.
    fn take(&mut self) -> (&'a Node<syntax::Expr>, Scope<'a>) {
        self.taken += 1;
        self.scope.resolve(&self.call.arguments[self.taken - 1])
    }

    fn check_count(&self, expected: usize) -> Result<()> {
        let plural = if expected == 1 { "" } else { "s" };
        match self.count() {
            found if found == expected => Ok(()),
            found => Err(self.error(&format!("takes {expected} argument{plural}, not {found}"))),
        }
    }

    fn error(&self, complaint: &str) -> Error {
        let name = &self.call.name;
        self.scope.error(name.span, format!("`{}` {complaint}", name.text))
    }
}
