//! C tests and macro files as written. Macros and primitives alike are calls here.

use std::sync::Arc;

use super::tree::{BinaryOperator, Tags};
use crate::source::{Error, Result, Span};

/// How deeply types, expressions, statements and macro calls may nest.
pub(super) const MAX_DEPTH: u32 = 200;

/// One thread.
#[derive(Debug)]
pub(super) struct Function {
    pub name: Name,
    pub parameters: Vec<(Type, Name)>,
    pub body: Vec<Node<Statement>>,
    /// The text between the braces.
    pub inside: Span,
}

#[derive(Debug)]
pub(super) struct Macro {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: MacroBody,
}

#[derive(Debug)]
pub(super) enum MacroBody {
    Value(Node<Expr>),
    Procedure(Node<Statement>),
}

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

/// Types have no bearing on executions. They are kept for the test's hash.
#[derive(Debug)]
pub(super) struct Type {
    /// As herd7 spells it.
    pub spelling: String,
    /// The number of qualifiers and stars around the base type.
    depth: u32,
}

/// A piece of syntax that is known not to nest too deeply to be walked by recursion.
#[derive(Debug)]
pub(super) struct Node<T> {
    pub kind: Box<T>,
    pub span: Span,
    depth: u32,
}

#[derive(Debug)]
pub(super) enum Expr {
    Int(i32),
    Name(Arc<str>),
    Dereference(Node<Expr>),
    Binary(BinaryOperator, Node<Expr>, Node<Expr>),
    Call(Call),
    /// An operator on its own, as the argument of a primitive.
    Operator(BinaryOperator),
}

/// `name{tags}(arguments)`
#[derive(Debug)]
pub(super) struct Call {
    pub name: Name,
    pub tags: Option<Tags>,
    pub arguments: Vec<Node<Expr>>,
}

#[derive(Debug)]
pub(super) enum Statement {
    Declaration,
    Block(Vec<Node<Statement>>),
    If(Node<Expr>, Node<Statement>, Option<Node<Statement>>),
    While(Node<Expr>, Node<Statement>),
    Assign { target: Node<Expr>, value: Node<Expr> },
    Call(Call),
    Discard(Node<Expr>),
}

impl Type {
    pub fn base(spelling: impl Into<String>) -> Self {
        Self { spelling: spelling.into(), depth: 0 }
    }

    pub fn pointer(self) -> Self {
        self.followed_by("*")
    }

    pub fn constant(self) -> Self {
        self.followed_by(" const")
    }

    pub fn volatile(self) -> Self {
        match self.depth {
            0 => Self { spelling: format!("volatile {}", self.spelling), depth: 1 },
            _ => self.followed_by(" volatile"),
        }
    }

    pub fn atomic(self, span: Span) -> Result<Self> {
        let spelling = match self.depth {
            0 => format!("_Atomic {}", self.spelling),
            _ => format!("_Atomic ({})", self.spelling),
        };
        Ok(Self { spelling, depth: one_deeper([self.depth], span)? })
    }

    fn followed_by(self, suffix: &str) -> Self {
        Self { spelling: self.spelling + suffix, depth: self.depth + 1 }
    }
}

impl Expr {
    pub fn at(self, span: Span) -> Result<Node<Self>> {
        let depth = match &self {
            Expr::Int(_) | Expr::Name(_) | Expr::Operator(_) => 0,
            Expr::Dereference(pointer) => one_deeper([pointer.depth], span)?,
            Expr::Binary(_, left, right) => one_deeper([left.depth, right.depth], span)?,
            Expr::Call(call) => one_deeper(call.arguments.iter().map(|node| node.depth), span)?,
        };
        Ok(Node { kind: Box::new(self), span, depth })
    }

    pub fn integer(negative: bool, digits: &str, span: Span) -> Result<Node<Self>> {
        let signed = digits.parse::<i64>().map(|n| if negative { -n } else { n });
        match signed.ok().and_then(|n| i32::try_from(n).ok()) {
            Some(n) => Expr::Int(n).at(span),
            None => Err(Error::at(span, "this number does not fit in a 32-bit `int`")),
        }
    }
}

impl Statement {
    pub fn at(self, span: Span) -> Result<Node<Self>> {
        let depth = match &self {
            Statement::Block(inner) => one_deeper(inner.iter().map(|node| node.depth), span)?,
            Statement::If(_, then, otherwise) => {
                one_deeper(otherwise.iter().chain([then]).map(|node| node.depth), span)?
            }
            Statement::While(_, body) => one_deeper([body.depth], span)?,
            _ => 0,
        };
        Ok(Node { kind: Box::new(self), span, depth })
    }

    /// The statement `expr;`. A bare call is a procedure's; one in parentheses or after a cast is
    /// for its value.
    pub fn from_expr(expr: Node<Expr>, span: Span) -> Result<Node<Self>> {
        match *expr.kind {
            Expr::Call(call) if expr.span.start == span.start => Statement::Call(call).at(span),
            kind => Statement::Discard(Node { kind: Box::new(kind), ..expr }).at(span),
        }
    }
}

/// The depth of a node whose children have these depths.
pub(super) fn one_deeper(children: impl IntoIterator<Item = u32>, span: Span) -> Result<u32> {
    match children.into_iter().max().unwrap_or(0) {
        depth if depth < MAX_DEPTH => Ok(depth + 1),
        _ => Err(Error::at(span, format!("the code nests more than {MAX_DEPTH} levels deep"))),
    }
}
