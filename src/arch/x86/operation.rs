//! What x86 instructions do, in either syntax.
//!
//! The flags are herd7's, not the hardware's: `SF` means "greater", and nothing sets `CF`.

use super::operand::{Located, Mode, Part, Place, Source};
use crate::program::{Builder, EventId, LinkKind, Operator, Port, Value};
use crate::source::Result;

const ZERO: &str = "ZF";
const SIGN: &str = "SF";
const CARRY: &str = "CF";

#[derive(Clone, Copy)]
pub(super) enum Condition {
    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
}

impl Condition {
    pub fn evaluate(self, builder: &mut Builder) -> Value {
        match self {
            Condition::Equal => flag(builder, ZERO),
            Condition::NotEqual => inverted_flag(builder, ZERO),
            Condition::Greater => flag(builder, SIGN),
            Condition::LessOrEqual => inverted_flag(builder, SIGN),
            Condition::GreaterOrEqual => {
                let (equal, greater) = (flag(builder, ZERO), flag(builder, SIGN));
                builder.apply(Operator::Or, equal, greater)
            }
            // herd7 takes this jump on equality too.
            Condition::Less => {
                let (equal, not_greater) = (flag(builder, ZERO), inverted_flag(builder, SIGN));
                builder.apply(Operator::Or, equal, not_greater)
            }
        }
    }
}

impl Mode {
    pub fn copy(self, builder: &mut Builder, to: Place, from: Source) {
        let start = builder.int(0);
        let (to, value) = (to.locate(builder, start), self.fetch(builder, from, start));
        let value = builder.flowing_from(value, &[to.address]);
        self.write(builder, to, value);
    }

    pub fn compare(self, builder: &mut Builder, left: Place, right: Source) {
        let start = builder.int(0);
        let left = self.fetch(builder, Source::Place(left), start);
        let right = self.fetch(builder, right, start);
        set_order_flags(builder, left, right);
        clear_carry(builder, &[left, right]);
    }

    pub fn arithmetic(self, builder: &mut Builder, operator: Operator, to: Place, with: Source) {
        let result = self.update(builder, operator, to, with);
        clear_carry(builder, &[result]);
    }

    /// Arithmetic that leaves the carry alone, as increments do.
    pub fn update(
        self,
        builder: &mut Builder,
        operator: Operator,
        to: Place,
        with: Source,
    ) -> Value {
        let zero = builder.int(0);
        let to = to.locate(builder, zero);
        let old = self.read_for_update(builder, to);
        let read = builder.last_event();
        let operand = self.fetch(builder, with, to.address);
        let result = builder.apply(operator, old, operand);
        let written = self.write(builder, to, result);
        self.pair(builder, to, read, written.last);
        set_order_flags(builder, result, zero);
        result
    }

    pub fn exchange(self, builder: &mut Builder, places: [Place; 2]) {
        let (mode, start) = (Self { atomic: true, ..self }, builder.int(0));
        let places = places.map(|place| place.locate(builder, start));
        let reads = places.map(|place| {
            let address = builder.flowing_from(place.address, &places.map(|place| place.address));
            (mode.read_for_update(builder, Located { address, ..place }), builder.last_event())
        });
        for (side, place) in places.into_iter().enumerate() {
            let ((_, read), (other, _)) = (reads[side], reads[1 - side]);
            let written = mode.write(builder, place, other);
            builder.link(LinkKind::Control, read, written.first);
            mode.pair(builder, place, read, written.last);
        }
    }

    /// Writes `new` to `place` if that equals `accumulator`, and else the old value to `accumulator`.
    pub fn compare_exchange(
        self,
        builder: &mut Builder,
        place: Place,
        [accumulator, new]: [Part; 2],
    ) -> Result<()> {
        let (start, register) = (builder.int(0), |part| Source::Place(Place::Register(part)));
        let place = place.locate(builder, start);
        let old = self.read_for_update(builder, place);
        let read = builder.last_event();
        let expected = self.fetch(builder, register(accumulator), old);
        let equal = builder.apply(Operator::Equal, old.detached(), expected);
        let flagged = set_flag(builder, ZERO, equal);
        let flagged = builder.produced_by(equal, &[flagged]);
        let new = self.fetch(builder, register(new), flagged);
        builder.if_else(equal, |builder, succeeds| {
            if succeeds {
                let written = self.write(builder, place, new);
                self.pair(builder, place, read, written.last);
            } else {
                let old = builder.flowing_from(old.detached(), &[new]);
                accumulator.write(builder, old);
            }
            Ok(start)
        })?;
        Ok(())
    }

    pub fn copy_if_carry(self, builder: &mut Builder, to: Part, from: Place) -> Result<()> {
        let (start, carry) = (builder.int(0), flag(builder, CARRY));
        builder.if_else(carry, |builder, is_set| {
            if is_set {
                let first = builder.next_event();
                let value = self.fetch(builder, Source::Place(from), start);
                builder.link_from(LinkKind::Control, carry, first);
                to.write(builder, value);
            }
            Ok(start)
        })?;
        Ok(())
    }

    /// As in herd7, this replaces a whole register.
    pub fn set_if_no_carry(self, builder: &mut Builder, to: Place) {
        let start = builder.int(0);
        let (to, value) = (to.locate(builder, start), inverted_flag(builder, CARRY));
        let value = builder.flowing_from(value, &[to.address]);
        match to.part {
            Some(part) => builder.write_register(part.register, value),
            None => self.write(builder, to, value).last,
        };
    }

    fn pair(self, builder: &mut Builder, place: Located, read: EventId, write: EventId) {
        if self.atomic && place.part.is_none() {
            builder.pair(read, write);
        }
    }
}

fn flag(builder: &mut Builder, name: &str) -> Value {
    let register = builder.register(name);
    builder.read_register(register, Port::Address)
}

fn inverted_flag(builder: &mut Builder, name: &str) -> Value {
    let flag = flag(builder, name);
    builder.apply_int(Operator::Xor, flag, 1)
}

fn set_flag(builder: &mut Builder, name: &str, value: Value) -> EventId {
    let register = builder.register(name);
    builder.write_register(register, value)
}

fn set_order_flags(builder: &mut Builder, left: Value, right: Value) {
    let equal = builder.apply(Operator::Equal, left, right);
    let greater = builder.apply(Operator::Less, right, left);
    set_flag(builder, ZERO, equal);
    set_flag(builder, SIGN, greater);
}

fn clear_carry(builder: &mut Builder, inputs: &[Value]) {
    let zero = builder.int(0);
    let zero = builder.flowing_from(zero, inputs);
    set_flag(builder, CARRY, zero);
}
