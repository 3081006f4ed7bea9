//! LISA's operands.

use std::fmt;

use crate::arch::assembly::{Operands, Reg};
use crate::program::{Builder, LinkKind, Operator, Port, Scalar, Symbol, Value};
use crate::source::Result;

pub(super) enum Term {
    Register(Reg),
    Number(i64),
    Location(String, Symbol),
}

pub(super) enum Operation {
    Term(Term),
    /// `(add r0 1)`
    Prefix(&'static str, Operator, [Term; 2]),
    /// `x+r0`, as an address.
    Sum([Term; 2]),
}

const OPERATORS: &[(&str, Operator)] = &[
    ("add", Operator::Add),
    ("and", Operator::And),
    ("xor", Operator::Xor),
    ("eq", Operator::Equal),
    ("neq", Operator::NotEqual),
    ("ne", Operator::NotEqual),
];

impl Term {
    pub fn register_or_number(operands: &mut Operands) -> Result<Self> {
        if operands.at_register() {
            operands.register().map(Term::Register)
        } else if operands.at_integer() {
            operands.integer().map(Term::Number)
        } else {
            Err(operands.expected("a register or a number"))
        }
    }

    fn register_or_location(operands: &mut Operands) -> Result<Self> {
        if operands.at_register() {
            return operands.register().map(Term::Register);
        }
        let (name, symbol) = operands.location()?;
        Ok(Term::Location(name.to_owned(), symbol))
    }

    fn any(operands: &mut Operands) -> Result<Self> {
        match operands.at_integer() {
            true => operands.integer().map(Term::Number),
            false => Self::register_or_location(operands),
        }
    }

    pub fn evaluate(&self, builder: &mut Builder, port: Port) -> Value {
        match *self {
            Term::Register(register) => builder.read_register(register.id, port),
            Term::Number(number) => builder.int(number),
            Term::Location(_, symbol) => builder.constant(Scalar::address_of(symbol)),
        }
    }

    fn register(&self) -> Option<Reg> {
        match *self {
            Term::Register(register) => Some(register),
            _ => None,
        }
    }
}

impl Operation {
    pub fn parse(operands: &mut Operands) -> Result<Self> {
        if !operands.eat("(") {
            return Term::any(operands).map(Operation::Term);
        }
        let (name, operator) = operands.keyword(OPERATORS)?;
        let terms = [Term::any(operands)?, Term::any(operands)?];
        operands.expect(")")?;
        Ok(Operation::Prefix(if name == "ne" { "neq" } else { name }, operator, terms))
    }

    pub fn address(operands: &mut Operands) -> Result<Self> {
        let base = Term::register_or_location(operands)?;
        Ok(match operands.eat("+") {
            true => Operation::Sum([base, Term::register_or_number(operands)?]),
            false => Operation::Term(base),
        })
    }

    pub fn uses(&self, register: Reg) -> bool {
        self.registers().any(|used| used == register)
    }

    pub fn reads_registers(&self) -> bool {
        self.registers().next().is_some()
    }

    pub fn evaluate(&self, builder: &mut Builder) -> Value {
        self.combine(builder, |term, builder| term.evaluate(builder, Port::Address))
    }

    /// Evaluates with `bound` standing for a value. The other registers' reads flow from `input`,
    /// and the result flows from them, or from `input` if there are none.
    pub fn evaluate_after(
        &self,
        builder: &mut Builder,
        input: Value,
        bound: (Reg, Value),
    ) -> Value {
        let first = builder.next_event();
        let result = self.combine(builder, |term, builder| match term.register() {
            Some(register) if register == bound.0 => bound.1.detached(),
            Some(register) => {
                let value = builder.read_register(register.id, Port::Address);
                builder.link_from(LinkKind::Data, input, builder.last_event());
                value
            }
            None => term.evaluate(builder, Port::Address),
        });
        if builder.next_event() == first { builder.flowing_from(result, &[input]) } else { result }
    }

    fn combine(
        &self,
        builder: &mut Builder,
        value: impl Fn(&Term, &mut Builder) -> Value,
    ) -> Value {
        let (operator, [left, right]) = match self {
            Operation::Term(term) => return value(term, builder),
            Operation::Prefix(_, operator, terms) => (*operator, terms),
            Operation::Sum(terms) => (Operator::Add, terms),
        };
        let (left, right) = (value(left, builder), value(right, builder));
        builder.apply(operator, left, right)
    }

    fn registers(&self) -> impl Iterator<Item = Reg> {
        let terms = match self {
            Operation::Term(term) => std::slice::from_ref(term),
            Operation::Prefix(.., terms) | Operation::Sum(terms) => terms,
        };
        terms.iter().filter_map(Term::register)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Register(register) => register.fmt(out),
            Term::Number(number) => number.fmt(out),
            Term::Location(name, _) => name.fmt(out),
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Operation::Term(term) => term.fmt(out),
            Operation::Prefix(name, _, [left, right]) => write!(out, "({name} {left} {right})"),
            Operation::Sum([base, offset]) => write!(out, "{base}+{offset}"),
        }
    }
}
