//! Load-exclusive and store-exclusive, of one register or of a pair.

use super::address::Memory;
use super::registers::{Gpr, Size, Syntax};
use super::transfer::Transfer;
use super::vocabulary::ATOMIC;
use crate::arch::assembly::{Flow, Instruction, Operands};
use crate::program::{Builder, EventId, LinkKind, Operator, Port, Register, Value};
use crate::source::Result;

/// The variant under which a store may succeed on another address or size than was reserved.
pub(super) const MAY_MISMATCH: &str = "constrainedunpredictable";

/// A thread's exclusives monitor.
#[derive(Clone, Copy)]
struct Monitor {
    /// Models see its events.
    address: Register,
    /// Of the reserved access, or 0 without a reservation. It makes no events.
    bytes: Register,
}

impl Monitor {
    fn of(builder: &mut Builder) -> Self {
        Self { address: builder.register("Res"), bytes: builder.register("reserved bytes") }
    }

    fn set(self, builder: &mut Builder, address: Value, bytes: u8) -> EventId {
        let bytes = builder.int(bytes.into());
        builder.poke(self.bytes, bytes);
        builder.write_register(self.address, address)
    }
}

struct StoreExclusive {
    /// Gets 0 on success, and 1 on failure.
    status: Gpr,
    transfer: Transfer,
    base: Gpr,
    may_mismatch: bool,
}

pub(super) fn load(operands: &mut Operands, sets: &[&'static str]) -> Result<Instruction> {
    let (transfer, base) = (transfer(operands, sets)?, Memory::parse_base(operands)?);
    transfer.check_destinations(operands, None)?;
    let listed = match transfer.registers[..] {
        [first, second] => format!("{},{second}", first.with_size(Size::Word)),
        _ => transfer.listed(),
    };
    Ok(Instruction::plain(format!("{} {listed},[{base}]", operands.name()), move |builder| {
        let address = base.read(builder);
        Monitor::of(builder).set(builder, address, transfer.size.bytes());
        let reads = transfer.load(builder, address);
        make_single_copy_atomic(builder, &reads);
    }))
}

pub(super) fn store(operands: &mut Operands, sets: &[&'static str]) -> Result<Instruction> {
    let status = operands.gpr_of(Size::Word)?;
    let (transfer, base) = (transfer(operands.comma()?, sets)?, Memory::parse_base(operands)?);
    let text = format!("{} {status},{},[{base}]", operands.name(), transfer.listed());
    let may_mismatch = operands.context().variants.has(MAY_MISMATCH);
    let store = StoreExclusive { status, transfer, base, may_mismatch };
    Ok(Instruction::new(text, move |builder| store.run(builder).map(|()| Flow::Next)))
}

fn transfer(operands: &mut Operands, sets: &[&'static str]) -> Result<Transfer> {
    let parse = if operands.mnemonic().ends_with('p') { Transfer::pair } else { Transfer::single };
    let mut transfer = parse(operands, sets)?;
    transfer.access = transfer.access.and_sets(&[ATOMIC]).exclusive();
    Ok(transfer)
}

fn make_single_copy_atomic(builder: &mut Builder, accesses: &[EventId]) {
    if let &[first, second] = accesses {
        builder.single_copy(first, second);
    }
}

impl StoreExclusive {
    /// It can always fail. The status depends on nothing, so it orders nothing.
    fn run(&self, builder: &mut Builder) -> Result<()> {
        let monitor = Monitor::of(builder);
        let reserved = builder.read_register(monitor.address, Port::Address);
        let address = self.base.read(builder);
        // A single register is read whatever happens, and a pair only on success.
        let early =
            (self.transfer.registers.len() == 1).then(|| self.transfer.read_registers(builder));
        let armed = self.is_armed(builder, monitor);
        let status = builder.if_else(armed, |builder, armed| {
            if !armed {
                return Ok(builder.int(1));
            }
            builder.either(|builder, succeeds| {
                if succeeds {
                    let values =
                        early.clone().unwrap_or_else(|| self.transfer.read_registers(builder));
                    self.succeed(builder, reserved, address, &values);
                }
                Ok(builder.int((!succeeds).into()))
            })
        })?;
        self.status.whole().write(builder, status.unsettled());
        let nowhere = builder.int(0);
        let cleared = monitor.set(builder, nowhere, 0);
        builder.link_from(LinkKind::Control, reserved, cleared);
        Ok(())
    }

    fn is_armed(&self, builder: &mut Builder, monitor: Monitor) -> Value {
        let bytes = builder.peek(monitor.bytes);
        if self.may_mismatch {
            return bytes;
        }
        builder.apply_int(Operator::Equal, bytes, self.transfer.size.bytes().into())
    }

    fn succeed(&self, builder: &mut Builder, reserved: Value, address: Value, values: &[Value]) {
        if !self.may_mismatch {
            builder.assume_equal(address, reserved);
        }
        let writes = self.transfer.store(builder, address, values);
        for &write in &writes {
            builder.link_from(LinkKind::Control, reserved, write);
            builder.link_from(LinkKind::Control, address, write);
        }
        make_single_copy_atomic(builder, &writes);
    }
}
