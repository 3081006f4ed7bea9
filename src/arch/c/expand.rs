//! Macro expansion: from syntax to the tree of what a thread does.
//!
//! An argument is expanded where its parameter is used, in the scope of its call. So the depth and
//! the size of the result are known as it grows, and a runaway macro is stopped early.

use std::cell::Cell;

use super::arguments::Arguments;
use super::macros::{Definition, Macros};
use super::primitives;
use super::syntax::{self, Call, Name, Node, one_deeper};
use super::tree::{Action, Expr, MemoryOrder, Statement, Thread};
use crate::source::{Error, Result, Span};

/// The most expressions and statements that one test may expand to.
const MAX_NODES: usize = 200_000;

pub(super) struct Expander<'a> {
    /// Those of the macro file, if there is one.
    macros: Option<&'a Macros>,
    depth: u32,
    nodes: usize,
    draws_srcu_index: bool,
}

/// Where a piece of syntax stands.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    Test,
    Macro(&'a Invocation<'a>),
}

pub(super) struct Invocation<'a> {
    call: &'a Call,
    caller: Scope<'a>,
    parameters: &'a [Name],
    used: Vec<Cell<bool>>,
}

impl<'a> Scope<'a> {
    /// The place in the test that is answerable for `span`.
    pub fn blame(self, span: Span) -> Span {
        match self {
            Scope::Test => span,
            Scope::Macro(invocation) => invocation.caller.blame(invocation.call.name.span),
        }
    }

    pub fn error(self, span: Span, message: impl Into<String>) -> Error {
        let error = Error::at(self.blame(span), message);
        match self {
            Scope::Test => error,
            Scope::Macro(invocation) => {
                error.note(format!("in the definition of `{}`", invocation.call.name.text))
            }
        }
    }

    /// What `node` stands for, and where: itself, unless it names a macro's parameter.
    pub fn resolve(self, node: &'a Node<syntax::Expr>) -> (&'a Node<syntax::Expr>, Self) {
        if let (Scope::Macro(invocation), syntax::Expr::Name(name)) = (self, &*node.kind)
            && let Some(index) = invocation.parameters.iter().position(|known| known.text == *name)
        {
            invocation.used[index].set(true);
            return invocation.caller.resolve(&invocation.call.arguments[index]);
        }
        (node, self)
    }
}

impl<'a> Expander<'a> {
    pub fn new(macros: Option<&'a Macros>) -> Self {
        Self { macros, depth: 0, nodes: 0, draws_srcu_index: false }
    }

    pub fn thread(&mut self, body: &[Node<syntax::Statement>]) -> Result<Thread> {
        let statements = (body.iter())
            .filter(|node| !matches!(*node.kind, syntax::Statement::Declaration))
            .map(|node| self.statement(node, Scope::Test, node.span))
            .collect::<Result<_>>()?;
        Ok(Thread { statements, draws_srcu_index: std::mem::take(&mut self.draws_srcu_index) })
    }

    pub fn expr(&mut self, node: &Node<syntax::Expr>, scope: Scope) -> Result<Expr> {
        let (node, scope) = scope.resolve(node);
        self.nested(scope.blame(node.span), |this| match &*node.kind {
            syntax::Expr::Int(n) => Ok(Expr::Int(*n)),
            syntax::Expr::Name(name) if MemoryOrder::named(name).is_some() => {
                Err(scope.error(node.span, "expected a value, found a memory order"))
            }
            syntax::Expr::Name(name) => Ok(Expr::Register(name.clone())),
            syntax::Expr::Dereference(pointer) => Ok(Expr::plain_load(this.expr(pointer, scope)?)),
            syntax::Expr::Binary(operator, left, right) => {
                let (left, right) = (this.expr(left, scope)?, this.expr(right, scope)?);
                Ok(Expr::Binary(*operator, Box::new(left), Box::new(right)))
            }
            syntax::Expr::Call(call) => this.value_of(call, scope),
            syntax::Expr::Operator(_) => {
                Err(scope.error(node.span, "expected a value, found an operator"))
            }
        })
    }

    /// `enclosing` is the innermost statement of the test itself.
    fn statement(
        &mut self,
        node: &Node<syntax::Statement>,
        scope: Scope,
        enclosing: Span,
    ) -> Result<Statement> {
        let span = if matches!(scope, Scope::Test) { node.span } else { enclosing };
        let action = self.nested(span, |this| this.action(&node.kind, scope, span))?;
        Ok(Statement { action, span })
    }

    fn action(
        &mut self,
        statement: &syntax::Statement,
        scope: Scope,
        span: Span,
    ) -> Result<Action> {
        let inner = |this: &mut Self, node| this.statement(node, scope, span);
        Ok(match statement {
            syntax::Statement::Declaration => Action::Block(Vec::new()),
            syntax::Statement::Block(nodes) => {
                Action::Block(nodes.iter().map(|node| inner(self, node)).collect::<Result<_>>()?)
            }
            syntax::Statement::If(condition, then, otherwise) => Action::If(
                self.expr(condition, scope)?,
                Box::new(inner(self, then)?),
                otherwise.as_ref().map(|node| inner(self, node)).transpose()?.map(Box::new),
            ),
            syntax::Statement::While(condition, body) => {
                Action::While(self.expr(condition, scope)?, Box::new(inner(self, body)?))
            }
            syntax::Statement::Assign { target, value } => {
                match (self.expr(target, scope)?, self.expr(value, scope)?) {
                    (Expr::Register(name), value) => Action::Assign(name, value),
                    (Expr::Load(address, annotation), value) => {
                        Action::Store { address: *address, value, annotation }
                    }
                    _ => return Err(scope.error(target.span, "this cannot be assigned to")),
                }
            }
            syntax::Statement::Call(call) => self.action_of(call, scope, span)?,
            syntax::Statement::Discard(expr) => Action::Discard(self.expr(expr, scope)?),
        })
    }

    fn value_of(&mut self, call: &Call, scope: Scope) -> Result<Expr> {
        let name = &call.name.text;
        if let Some(primitive) = primitives::value(name) {
            let expr = primitive(&mut Arguments::new(self, call, scope))?;
            self.draws_srcu_index |= expr.draws_srcu_index();
            return Ok(expr);
        }
        if primitives::action(name).is_some() {
            return Err(scope.error(call.name.span, format!("`{name}` has no value")));
        }
        match self.macros().values.get(name) {
            Some(definition) => self
                .invoke(definition, call, scope, |this, scope| this.expr(&definition.body, scope)),
            None if &**name == "atomic_add_unless" => {
                primitives::untagged_add_unless(&mut Arguments::new(self, call, scope))
            }
            None => Err(self.unknown(&call.name, scope)),
        }
    }

    fn action_of(&mut self, call: &Call, scope: Scope, span: Span) -> Result<Action> {
        if let Some(primitive) = primitives::action(&call.name.text) {
            return primitive(&mut Arguments::new(self, call, scope));
        }
        if let Some(primitive) = primitives::value(&call.name.text) {
            return primitive(&mut Arguments::new(self, call, scope)).map(Action::Discard);
        }
        let definition = self.macros().procedures.get(&call.name.text);
        let definition = definition.ok_or_else(|| self.unknown(&call.name, scope))?;
        self.invoke(definition, call, scope, |this, scope| {
            Ok(this.statement(&definition.body, scope, span)?.action)
        })
    }

    fn invoke<Body, T>(
        &mut self,
        definition: &Definition<Body>,
        call: &Call,
        caller: Scope,
        expand: impl FnOnce(&mut Self, Scope) -> Result<T>,
    ) -> Result<T> {
        let parameters = &definition.parameters[..];
        Arguments::new(self, call, caller).untagged(parameters.len())?;
        let used = vec![Cell::new(false); parameters.len()];
        let invocation = Invocation { call, caller, parameters, used };
        let result = expand(self, Scope::Macro(&invocation))?;
        // An argument that the macro drops may still name something unknown.
        for (argument, used) in call.arguments.iter().zip(&invocation.used) {
            if !used.get() {
                self.expr(argument, caller)?;
            }
        }
        Ok(result)
    }

    fn nested<T>(&mut self, span: Span, expand: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(Error::at(
                span,
                format!("the code expands to more than {MAX_NODES} terms"),
            ));
        }
        self.depth = one_deeper([self.depth], span)
            .map_err(|error| error.note("macros count too, and none may call itself"))?;
        let result = expand(self);
        self.depth -= 1;
        result
    }

    fn macros(&self) -> &'a Macros {
        self.macros.unwrap_or_else(|| Macros::standard())
    }

    /// The kernel's scripts look for this very wording, after a colon.
    fn unknown(&self, name: &Name, scope: Scope) -> Error {
        let (text, macros) = (&name.text, self.macros());
        let error = scope.error(name.span, format!("Unknown macro {text} (User error)"));
        if macros.values.contains_key(text) {
            error.note(format!("`{text}` has a value: assign it, or write `(void){text}(…);`"))
        } else if macros.procedures.contains_key(text) {
            error.note(format!("`{text}` is a statement, and has no value"))
        } else {
            let error = error.suggest(text, macros.names().chain(primitives::names()));
            match self.macros {
                Some(_) => error,
                None => error.note("no macro file is given: see -macros and -conf"),
            }
        }
    }
}
