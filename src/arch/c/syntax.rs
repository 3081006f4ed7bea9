//! Tests and macro files as written. Macros, primitives and Java's methods alike are calls here.

use std::sync::Arc;

use super::tree::{BinaryOperator, Jump, Returns, Tags};
use crate::source::{Error, Result, Span};

/// How deeply types, expressions, statements and macro calls may nest.
pub(super) const MAX_DEPTH: u32 = 200;

/// One thread.
#[derive(Debug)]
pub(super) struct Function {
    pub name: Name,
    pub parameters: Vec<(WrittenType, Name)>,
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

#[derive(Clone, Debug)]
pub(super) struct WrittenType {
    /// As herd7 spells it in the test's hash.
    pub spelling: String,
    /// The integer type under all the stars, if that is one.
    pub base: Option<Arc<str>>,
    pub stars: u32,
    /// How many of the stars are inside `_Atomic`, if it is there.
    pub atomic_at: Option<u32>,
    /// Of the base.
    pub span: Span,
    /// The number of qualifiers and stars around the base.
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
    Number(Arc<str>),
    Truth(bool),
    Null,
    Name(Arc<str>),
    /// `constvar:x`
    Location(Arc<str>),
    Dereference(Node<Expr>),
    Index(Node<Expr>, Node<Expr>),
    AddressOf(Node<Expr>),
    /// Without a type, it is to `void`.
    Cast(Option<Box<WrittenType>>, Node<Expr>),
    Unary(UnaryOperator, Node<Expr>),
    Binary(BinaryOperator, Node<Expr>, Node<Expr>),
    Logical(Connective, Node<Expr>, Node<Expr>),
    Conditional(Node<Expr>, Node<Expr>, Node<Expr>),
    Comma(Node<Expr>, Node<Expr>),
    Assign {
        target: Node<Expr>,
        operator: Option<BinaryOperator>,
        value: Node<Expr>,
    },
    /// `++` or `--`
    Step {
        target: Node<Expr>,
        operator: BinaryOperator,
        returns: Returns,
    },
    Call(Box<Call>),
    /// An operator on its own, as the argument of a primitive.
    Operator(BinaryOperator),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum UnaryOperator {
    Plus,
    Minus,
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
}

/// `name{tags}(arguments)`, or `receiver.name(arguments)`
#[derive(Debug)]
pub(super) struct Call {
    pub receiver: Option<Box<Name>>,
    pub name: Name,
    pub tags: Option<Tags>,
    pub arguments: Vec<Node<Expr>>,
}

#[derive(Debug)]
pub(super) enum Statement {
    Declaration(Vec<Declarator>),
    Block(Vec<Node<Statement>>),
    If(Node<Expr>, Node<Statement>, Option<Node<Statement>>),
    While(Node<Expr>, Node<Statement>),
    Do(Node<Statement>, Node<Expr>),
    For {
        start: Box<Node<Statement>>,
        condition: Option<Node<Expr>>,
        step: Option<Node<Expr>>,
        body: Node<Statement>,
    },
    /// Only `return` can have a value.
    Jump(Jump, Option<Node<Expr>>),
    Expr(Node<Expr>),
}

#[derive(Debug)]
pub(super) struct Declarator {
    pub written: WrittenType,
    pub name: Name,
    pub value: Option<Node<Expr>>,
}

impl WrittenType {
    pub fn named(name: &str, span: Span) -> Result<Self> {
        let integer = |name: &str| Self { base: Some(name.into()), ..Self::opaque(name, span) };
        match name {
            "mtx_t" | "spinlock_t" => Ok(Self::opaque(name, span)),
            "atomic_int" => integer("int").atomic(),
            // The kernel's counters are structures, and not atomic to C.
            "atomic_t" | "atomic_long_t" => Ok(integer(name)),
            _ if name.starts_with("atomic_") => integer(name).atomic(),
            _ => Ok(integer(name)),
        }
    }

    pub fn opaque(spelling: &str, span: Span) -> Self {
        Self { spelling: spelling.into(), base: None, stars: 0, atomic_at: None, span, depth: 0 }
    }

    pub fn pointer(self) -> Self {
        Self { stars: self.stars + 1, ..self.followed_by("*") }
    }

    pub fn constant(self) -> Self {
        self.followed_by(" const")
    }

    pub fn volatile(self) -> Self {
        match self.depth {
            0 => Self { spelling: format!("volatile {}", self.spelling), depth: 1, ..self },
            _ => self.followed_by(" volatile"),
        }
    }

    pub fn atomic(self) -> Result<Self> {
        let spelling = match self.depth {
            0 => format!("_Atomic {}", self.spelling),
            _ => format!("_Atomic ({})", self.spelling),
        };
        let depth = one_deeper([self.depth], self.span)?;
        Ok(Self { spelling, depth, atomic_at: Some(self.stars), ..self })
    }

    fn followed_by(self, suffix: &str) -> Self {
        Self { spelling: self.spelling + suffix, depth: self.depth + 1, ..self }
    }
}

impl Expr {
    pub fn at(self, span: Span) -> Result<Node<Self>> {
        let depth = match &self.operands()[..] {
            [] => 0,
            operands => one_deeper(operands.iter().map(|node| node.depth), span)?,
        };
        Ok(Node { kind: Box::new(self), span, depth })
    }

    pub fn operands(&self) -> Vec<&Node<Expr>> {
        use Expr::*;
        match self {
            Number(_) | Truth(_) | Null | Name(_) | Location(_) | Operator(_) => Vec::new(),
            Dereference(a) | AddressOf(a) | Cast(_, a) | Unary(_, a) | Step { target: a, .. } => {
                vec![a]
            }
            Index(a, b) | Binary(_, a, b) | Logical(_, a, b) | Comma(a, b) => vec![a, b],
            Assign { target, value, .. } => vec![target, value],
            Conditional(a, b, c) => vec![a, b, c],
            Call(call) => call.arguments.iter().collect(),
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
            Statement::While(_, body) | Statement::Do(body, _) | Statement::For { body, .. } => {
                one_deeper([body.depth], span)?
            }
            _ => 0,
        };
        Ok(Node { kind: Box::new(self), span, depth })
    }

    /// `int *p = x, n, *q;`. Each of the `others` has its own number of stars.
    pub fn declaration(
        written: WrittenType,
        name: Name,
        value: Option<Node<Expr>>,
        others: Vec<(usize, Name, Option<Node<Expr>>)>,
    ) -> Self {
        let shared = WrittenType { spelling: String::new(), ..written.clone() };
        let others = others.into_iter().map(|(stars, name, value)| {
            let stars = shared.atomic_at.unwrap_or(0) + stars as u32;
            Declarator { written: WrittenType { stars, ..shared.clone() }, name, value }
        });
        let first = Declarator { written, name, value };
        Statement::Declaration(std::iter::once(first).chain(others).collect())
    }

    /// Whether it only declares variables, without giving them values.
    pub fn is_bare_declaration(&self) -> bool {
        matches!(self, Statement::Declaration(all) if all.iter().all(|it| it.value.is_none()))
    }
}

/// The depth of a node whose children have these depths.
pub(super) fn one_deeper(children: impl IntoIterator<Item = u32>, span: Span) -> Result<u32> {
    match children.into_iter().max().unwrap_or(0) {
        depth if depth < MAX_DEPTH => Ok(depth + 1),
        _ => {
            Err(Error::limit(format!("the code nests more than {MAX_DEPTH} levels deep"))
                .or_at(span))
        }
    }
}
