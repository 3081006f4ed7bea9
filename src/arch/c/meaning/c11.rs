//! C11's read-modify-writes.

use super::expression::{Evaluator, apply, assume_different, outcome, read_half, write_half};
use super::fragment::Fragment;
use super::marks;
use crate::arch::c::tree::{
    BinaryOperator, C11Operation, CompareExchange, Expr, MemoryOrder, Strength,
};
use crate::program::{Access, Builder, LinkKind, Port, Value};
use crate::source::Result;

/// The operands of a compare-and-exchange that both of its outcomes use. They link to nothing.
#[derive(Clone, Copy)]
struct Comparison {
    object: Value,
    expected_at: Value,
    expected: Value,
}

impl Evaluator {
    pub fn c11(
        &self,
        builder: &mut Builder,
        address: &Expr,
        operation: &C11Operation,
        port: Port,
    ) -> Result<Value> {
        match operation {
            C11Operation::Exchange(new, order) if self.dialect.splits_updates => {
                let [read, write] = halves(*order);
                self.split_exchange(builder, [address, new], [read.through(port), write])
            }
            C11Operation::Exchange(new, order) => {
                let new = self.value(builder, new, Port::Data)?;
                let address = self.value(builder, address, Port::Address)?;
                Ok(builder.update(address, &[new], update(*order).through(port), |_, _| new))
            }
            C11Operation::Fetch(operator, operand, order) => {
                let operand = self.value(builder, operand, Port::Data)?;
                let address = self.value(builder, address, Port::Address)?;
                Ok(self.fetch(builder, address, *operator, operand, *order))
            }
            C11Operation::CompareExchange(operation) => {
                self.compare_exchange(builder, address, operation, port)
            }
        }
    }

    fn fetch(
        &self,
        builder: &mut Builder,
        address: Value,
        operator: BinaryOperator,
        operand: Value,
        order: MemoryOrder,
    ) -> Value {
        let new = |builder: &mut Builder, old| apply(builder, operator, old, operand.detached());
        if !self.dialect.splits_updates {
            return builder.update(address, &[operand], update(order), new);
        }
        let [read, write] = halves(order);
        let operands = builder.flowing_from(address, &[operand]);
        let (old, read) = read_half(builder, operands, read.through(Port::Data));
        let new = new(builder, old);
        let write = write_half(builder, read, address.detached(), new, write);
        builder.produced_by(old, &[write])
    }

    /// Each address feeds all that comes after it and has no other source of data.
    fn compare_exchange(
        &self,
        builder: &mut Builder,
        address: &Expr,
        operation: &CompareExchange,
        port: Port,
    ) -> Result<Value> {
        let expected_at = self.value(builder, &operation.expected, Port::Address)?;
        let after_expected_at = Fragment::begin(builder);
        let object = self.value(builder, address, Port::Address)?;
        let after_object = Fragment::begin(builder);
        let expected = builder.load(expected_at.detached(), Access::default().through(Port::Data));
        let outcomes = Fragment::begin(builder);
        let comparison = Comparison {
            object: object.detached(),
            expected_at: expected_at.detached(),
            expected: expected.detached(),
        };
        let result = builder.either(|builder, succeeds| match succeeds {
            true => self.succeed(builder, address, operation, comparison, port),
            false => Ok(fail(builder, operation, comparison)),
        })?;
        for event in outcomes.first_events(builder) {
            builder.link_from(LinkKind::Control, expected, event);
        }
        for (source, fragment) in [(object, after_object), (expected_at, after_expected_at)] {
            for event in fragment.data_inputs(builder) {
                builder.link_from(LinkKind::Data, source, event);
            }
        }
        Ok(result)
    }

    fn succeed(
        &self,
        builder: &mut Builder,
        address: &Expr,
        operation: &CompareExchange,
        comparison: Comparison,
        port: Port,
    ) -> Result<Value> {
        let desired = self.value(builder, &operation.desired, Port::Data)?;
        let old = if self.dialect.splits_updates {
            // herd7 evaluates both operands a second time.
            let exchange = Fragment::begin(builder);
            let operands = [address, &operation.desired];
            let [read, write] = halves(operation.success);
            let old = self.split_exchange(builder, operands, [read.through(port), write])?;
            for event in exchange.data_inputs(builder) {
                builder.link_from(LinkKind::Data, desired, event);
            }
            old
        } else {
            builder.update(comparison.object, &[desired], update(operation.success), |_, _| desired)
        };
        builder.assume_equal(old, comparison.expected);
        let one = builder.int(1);
        Ok(builder.flowing_from(one, &[old]))
    }
}

/// A failed compare-and-exchange leaves what it found in place of the expected value.
fn fail(builder: &mut Builder, operation: &CompareExchange, comparison: Comparison) -> Value {
    let found =
        builder.load(comparison.object, marks::atomic(operation.failure).through(Port::Data));
    if operation.strength == Strength::Strong {
        assume_different(builder, found, comparison.expected);
    }
    let write = builder.store(comparison.expected_at, found.detached(), Access::default());
    builder.link_from(LinkKind::Control, found, write);
    outcome(builder, 0, write)
}

fn update(order: MemoryOrder) -> Access {
    marks::rmw(marks::atomic(order))
}

/// The read and the write that an update of this order is split into.
fn halves(order: MemoryOrder) -> [Access; 2] {
    use MemoryOrder::{Acquire, AcquireRelease, Consume, Relaxed, Release, SeqCst};
    let orders = match order {
        Relaxed | SeqCst => [order, order],
        Consume | Acquire => [order, Relaxed],
        Release => [Relaxed, Release],
        AcquireRelease => [Acquire, Release],
    };
    orders.map(marks::atomic)
}
