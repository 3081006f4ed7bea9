//! The functions that need no macro: those of C11, and the ones that the kernel's macros expand to.

use super::arguments::Arguments;
use super::tree::BinaryOperator::{Add, And, Or, Sub, Xor};
use super::tree::{
    Action, Annotation, BinaryOperator, C11Operation, CompareExchange, Expr, KernelOperation,
    MemoryOrder, Returns, SrcuIndex, Strength, Tags,
};
use crate::source::Result;

type Primitive<T> = fn(&mut Arguments) -> Result<T>;

const VALUES: &[(&str, Primitive<Expr>)] = &[
    ("atomic_load_explicit", atomic_load),
    ("atomic_exchange_explicit", atomic_exchange),
    ("atomic_fetch_add_explicit", |call| atomic_fetch(call, Add)),
    ("atomic_fetch_sub_explicit", |call| atomic_fetch(call, Sub)),
    ("atomic_fetch_and_explicit", |call| atomic_fetch(call, And)),
    ("atomic_fetch_or_explicit", |call| atomic_fetch(call, Or)),
    ("atomic_fetch_xor_explicit", |call| atomic_fetch(call, Xor)),
    ("atomic_compare_exchange_strong_explicit", |call| explicit_cas(call, Strength::Strong)),
    ("atomic_compare_exchange_weak_explicit", |call| explicit_cas(call, Strength::Weak)),
    ("atomic_compare_exchange_strong", |call| seq_cst_cas(call, Strength::Strong)),
    ("atomic_compare_exchange_weak", |call| seq_cst_cas(call, Strength::Weak)),
    ("SCAS", |call| seq_cst_cas(call, Strength::Strong)),
    ("WCAS", |call| seq_cst_cas(call, Strength::Weak)),
    ("__load", load),
    ("__xchg", xchg),
    ("__cmpxchg", cmpxchg),
    ("__atomic_op_return", |call| modify(call.tagged(3)?, call, Returns::New)),
    ("__atomic_fetch_op", |call| modify(call.tagged(3)?, call, Returns::Old)),
    ("__atomic_add_unless", |call| add_unless(call.tagged(3)?, call)),
    ("__trylock", |call| on_spinlock(call, KernelOperation::TryLock)),
    ("__islocked", |call| on_spinlock(call, KernelOperation::IsLocked)),
    ("__srcu", srcu_value),
];

const ACTIONS: &[(&str, Primitive<Action>)] = &[
    ("atomic_store_explicit", atomic_store),
    ("atomic_thread_fence", |call| {
        Ok(Action::Fence(Annotation::Order(call.untagged(1)?.order()?)))
    }),
    ("mtx_lock", |call| call.untagged(1)?.value().map(Action::LockMutex)),
    ("mtx_unlock", |call| call.untagged(1)?.value().map(Action::UnlockMutex)),
    ("lock", |call| call.untagged(1)?.value().map(Action::LockMutex)),
    ("unlock", |call| call.untagged(1)?.value().map(Action::UnlockMutex)),
    ("__store", store),
    ("__fence", |call| Ok(Action::Fence(Annotation::Tags(call.tagged(0)?)))),
    ("__atomic_op", atomic_op),
    ("__lock", |call| on_spinlock(call, KernelOperation::Lock).map(Action::Discard)),
    ("__unlock", |call| on_spinlock(call, KernelOperation::Unlock).map(Action::Discard)),
    ("__srcu", srcu_action),
];

/// The primitive that is called for its value under this name.
pub(super) fn value(name: &str) -> Option<Primitive<Expr>> {
    VALUES.iter().find(|(known, _)| *known == name).map(|&(_, primitive)| primitive)
}

/// The primitive that is a statement under this name.
pub(super) fn action(name: &str) -> Option<Primitive<Action>> {
    ACTIONS.iter().find(|(known, _)| *known == name).map(|&(_, primitive)| primitive)
}

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    VALUES.iter().map(|(name, _)| *name).chain(ACTIONS.iter().map(|(name, _)| *name))
}

/// `atomic_add_unless`, which macro files for `lkmmv1` do not define.
pub(super) fn untagged_add_unless(call: &mut Arguments) -> Result<Expr> {
    add_unless(blank_tag(), call.untagged(3)?)
}

fn atomic_load(call: &mut Arguments) -> Result<Expr> {
    let address = call.untagged(2)?.value()?;
    Ok(Expr::Load(Box::new(address), Annotation::Order(call.order()?)))
}

fn atomic_store(call: &mut Arguments) -> Result<Action> {
    let (address, value) = (call.untagged(3)?.value()?, call.value()?);
    Ok(Action::Store { address, value, annotation: Annotation::Order(call.order()?) })
}

fn atomic_exchange(call: &mut Arguments) -> Result<Expr> {
    let address = call.untagged(3)?.value()?;
    Ok(Expr::c11(address, C11Operation::Exchange(call.value()?, call.order()?)))
}

fn atomic_fetch(call: &mut Arguments, operator: BinaryOperator) -> Result<Expr> {
    let address = call.untagged(3)?.value()?;
    Ok(Expr::c11(address, C11Operation::Fetch(operator, call.value()?, call.order()?)))
}

fn explicit_cas(call: &mut Arguments, strength: Strength) -> Result<Expr> {
    cas(call.untagged(5)?, strength, |call| call.order())
}

fn seq_cst_cas(call: &mut Arguments, strength: Strength) -> Result<Expr> {
    cas(call.untagged(3)?, strength, |_| Ok(MemoryOrder::SeqCst))
}

fn cas(call: &mut Arguments, strength: Strength, order: Primitive<MemoryOrder>) -> Result<Expr> {
    let (address, expected, desired) = (call.value()?, call.value()?, call.value()?);
    let (success, failure) = (order(call)?, order(call)?);
    let operation = CompareExchange { expected, desired, success, failure, strength };
    Ok(Expr::c11(address, C11Operation::CompareExchange(operation)))
}

fn load(call: &mut Arguments) -> Result<Expr> {
    let tags = call.tagged(1)?;
    Ok(Expr::Load(Box::new(call.location()?), Annotation::Tags(tags)))
}

fn store(call: &mut Arguments) -> Result<Action> {
    let annotation = Annotation::Tags(call.tagged(2)?);
    Ok(Action::Store { address: call.location()?, value: call.value()?, annotation })
}

fn xchg(call: &mut Arguments) -> Result<Expr> {
    let tags = call.tagged(2)?;
    Ok(Expr::kernel(call.value()?, KernelOperation::Exchange { new: call.value()?, tags }))
}

fn cmpxchg(call: &mut Arguments) -> Result<Expr> {
    let tags = call.tagged(3)?;
    let (address, old, new) = (call.value()?, call.value()?, call.value()?);
    Ok(Expr::kernel(address, KernelOperation::CompareExchange { old, new, tags }))
}

fn atomic_op(call: &mut Arguments) -> Result<Action> {
    let tags =
        if call.has_tags() { call.tagged(3)? } else { call.untagged(3).map(|_| blank_tag())? };
    modify(tags, call, Returns::Nothing).map(Action::Discard)
}

fn modify(tags: Tags, call: &mut Arguments, returns: Returns) -> Result<Expr> {
    let (address, operator, operand) = (call.value()?, call.operator()?, call.value()?);
    Ok(Expr::kernel(address, KernelOperation::Modify { operator, operand, returns, tags }))
}

fn add_unless(tags: Tags, call: &mut Arguments) -> Result<Expr> {
    let (address, addend, limit) = (call.value()?, call.value()?, call.value()?);
    Ok(Expr::kernel(address, KernelOperation::AddUnless { addend, limit, tags }))
}

fn on_spinlock(call: &mut Arguments, operation: KernelOperation) -> Result<Expr> {
    Ok(Expr::kernel(call.untagged(1)?.value()?, operation))
}

fn srcu_value(call: &mut Arguments) -> Result<Expr> {
    let tags = call.tagged(1)?;
    let index = if tags.is_only("srcu-lock") { SrcuIndex::Fresh } else { SrcuIndex::None };
    Ok(Expr::kernel(call.value()?, KernelOperation::Srcu { index, tags }))
}

fn srcu_action(call: &mut Arguments) -> Result<Action> {
    let (tags, address) = (call.tagged(call.count().clamp(1, 2))?, call.value()?);
    let index = if call.count() == 2 { SrcuIndex::Given(call.value()?) } else { SrcuIndex::None };
    Ok(Action::Discard(Expr::kernel(address, KernelOperation::Srcu { index, tags })))
}

/// An annotation that is in no bell file's set.
fn blank_tag() -> Tags {
    Tags::only("")
}
