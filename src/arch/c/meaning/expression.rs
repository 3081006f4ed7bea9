//! The events and values of expressions.

use super::Dialect;
use super::fragment::Fragment;
use super::marks;
use crate::arch::c::tree::{Annotation, BinaryOperator, Expr, Tags};
use crate::program::{
    Access, Builder, EventId, Kind, LinkKind, Operator, Port, Register, ThreadId, Value,
};
use crate::source::Result;

pub(super) struct Evaluator {
    pub dialect: Dialect,
    pub thread: ThreadId,
    /// Holds herd7's number for the current statement, if the thread needs it.
    pub statement_counter: Option<Register>,
}

impl Evaluator {
    /// The reads inside `expr` go through `port`, unless an operation has its own use for them.
    pub fn value(&self, builder: &mut Builder, expr: &Expr, port: Port) -> Result<Value> {
        builder.check_size()?;
        Ok(match expr {
            Expr::Int(n) => builder.int((*n).into()),
            Expr::Register(name) => {
                let register = builder.register(name);
                builder.read_register(register, port)
            }
            Expr::Binary(operator, left, right) => {
                let left = self.value(builder, left, port)?;
                let right = self.value(builder, right, port)?;
                apply(builder, *operator, left, right)
            }
            Expr::Load(address, annotation) => {
                let address = self.value(builder, address, port)?;
                load(builder, address, annotation, port)
            }
            Expr::C11(address, operation) => self.c11(builder, address, operation, port)?,
            Expr::Kernel(address, operation) => self.kernel(builder, address, operation, port)?,
        })
    }

    /// Like [`Self::value`], but what consumes the result comes after all the events of `expr`.
    pub fn completed(&self, builder: &mut Builder, expr: &Expr, port: Port) -> Result<Value> {
        let fragment = Fragment::begin(builder);
        let value = self.value(builder, expr, port)?;
        Ok(builder.produced_by(value, &fragment.last_events(builder)))
    }

    /// An exchange as a read and a write. Returns the value read.
    pub fn split_exchange(
        &self,
        builder: &mut Builder,
        [address, new]: [&Expr; 2],
        [read, write]: [Access; 2],
    ) -> Result<Value> {
        let address = self.completed(builder, address, Port::Address)?;
        let new = self.completed(builder, new, Port::Data)?;
        let (old, read) = read_half(builder, address, read);
        let write = write_half(builder, read, address, new, write);
        builder.link(LinkKind::Control, read, write);
        Ok(old)
    }
}

/// The read of a read-modify-write, with its value.
pub(super) fn read_half(builder: &mut Builder, address: Value, access: Access) -> (Value, EventId) {
    (builder.load(address, marks::rmw(access)), builder.last_event())
}

/// The write that makes a read-modify-write of `read`.
pub(super) fn write_half(
    builder: &mut Builder,
    read: EventId,
    address: Value,
    value: Value,
    access: Access,
) -> EventId {
    let write = builder.store(address, value, marks::rmw(access));
    builder.pair(read, write);
    write
}

/// The constant `n`, as the result of `event`.
pub(super) fn outcome(builder: &mut Builder, n: i64, event: EventId) -> Value {
    let value = builder.int(n);
    builder.produced_by(value, &[event])
}

pub(super) fn assume_different(builder: &mut Builder, left: Value, right: Value) {
    let different = builder.apply(Operator::NotEqual, left, right);
    builder.assume(different);
}

pub(super) fn apply(
    builder: &mut Builder,
    operator: BinaryOperator,
    left: Value,
    right: Value,
) -> Value {
    let (operator, left, right) = match operator {
        BinaryOperator::Add => (Operator::Add, left, right),
        BinaryOperator::Sub => (Operator::Sub, left, right),
        BinaryOperator::Mul => (Operator::Mul, left, right),
        BinaryOperator::Div => (Operator::Div, left, right),
        BinaryOperator::And => (Operator::And, left, right),
        BinaryOperator::AndNot => {
            (Operator::And, left, builder.apply_int(Operator::Xor, right, -1))
        }
        BinaryOperator::Or => (Operator::Or, left, right),
        BinaryOperator::Xor => (Operator::Xor, left, right),
        BinaryOperator::Equal => (Operator::Equal, left, right),
        BinaryOperator::NotEqual => (Operator::NotEqual, left, right),
        BinaryOperator::Less => (Operator::Less, left, right),
        BinaryOperator::LessOrEqual => (Operator::LessOrEqual, left, right),
        BinaryOperator::Greater => (Operator::Less, right, left),
        BinaryOperator::GreaterOrEqual => (Operator::LessOrEqual, right, left),
    };
    builder.apply(operator, left, right)
}

fn load(builder: &mut Builder, address: Value, annotation: &Annotation, port: Port) -> Value {
    match annotation {
        // The first kernel models have a fence for Alpha after `rcu_dereference`.
        Annotation::Tags(tags) if tags.is_only("deref") || tags.is_only("lderef") => {
            let value = builder.load(address, marks::tagged(&Tags::only("once")).through(port));
            let fence =
                builder.event(Kind::Fence, &[address], marks::tagged(&Tags::only("rb_dep")));
            builder.link_from(LinkKind::Control, value, fence);
            value.detached()
        }
        _ => builder.load(address, marks::access(annotation).through(port)),
    }
}
