//! A thread's code once its macros are expanded and its primitives are known.

use std::sync::Arc;

use crate::source::Span;

/// The annotations in `__load{…}` and its like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Tags(pub Arc<[Arc<str>]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BinaryOperator {
    Add,
    Sub,
    Mul,
    Div,
    And,
    AndNot,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MemoryOrder {
    Relaxed,
    Consume,
    Acquire,
    Release,
    AcquireRelease,
    SeqCst,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Annotation {
    Plain,
    Order(MemoryOrder),
    Tags(Tags),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Expr {
    Int(i32),
    /// A local variable or a parameter.
    Register(Arc<str>),
    Binary(BinaryOperator, Box<Expr>, Box<Expr>),
    Load(Box<Expr>, Annotation),
    C11(Box<Expr>, Box<C11Operation>),
    Kernel(Box<Expr>, Box<KernelOperation>),
}

/// What a C11 read-modify-write does to the object at an address.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum C11Operation {
    Exchange(Expr, MemoryOrder),
    Fetch(BinaryOperator, Expr, MemoryOrder),
    CompareExchange(CompareExchange),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct CompareExchange {
    /// The address of the expected value.
    pub expected: Expr,
    pub desired: Expr,
    pub success: MemoryOrder,
    pub failure: MemoryOrder,
    pub strength: Strength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strength {
    Strong,
    /// May fail even if the object holds the expected value.
    Weak,
}

/// What a primitive of the Linux kernel does at an address.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum KernelOperation {
    Exchange { new: Expr, tags: Tags },
    CompareExchange { old: Expr, new: Expr, tags: Tags },
    Modify { operator: BinaryOperator, operand: Expr, returns: Returns, tags: Tags },
    AddUnless { addend: Expr, limit: Expr, tags: Tags },
    Lock,
    Unlock,
    TryLock,
    IsLocked,
    Srcu { index: SrcuIndex, tags: Tags },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Returns {
    Nothing,
    Old,
    New,
}

/// The number that ties the end of an SRCU critical section to its start.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum SrcuIndex {
    None,
    Fresh,
    Given(Expr),
}

#[derive(Debug)]
pub(super) struct Thread {
    pub statements: Vec<Statement>,
    /// Whether any of them has an [`SrcuIndex::Fresh`].
    pub draws_srcu_index: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Statement {
    pub action: Action,
    /// Its text in the test: for the body of a macro, the call.
    pub span: Span,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Action {
    Block(Vec<Statement>),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    While(Expr, Box<Statement>),
    Discard(Expr),
    Assign(Arc<str>, Expr),
    Store { address: Expr, value: Expr, annotation: Annotation },
    Fence(Annotation),
    LockMutex(Expr),
    UnlockMutex(Expr),
}

impl BinaryOperator {
    pub fn compares(self) -> bool {
        use BinaryOperator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }
}

impl Tags {
    pub fn only(tag: &str) -> Self {
        Self(Arc::new([tag.into()]))
    }

    pub fn is_only(&self, tag: &str) -> bool {
        matches!(&*self.0, [only] if &**only == tag)
    }
}

impl MemoryOrder {
    pub const NAMED: [(&str, Self); 6] = [
        ("memory_order_relaxed", Self::Relaxed),
        ("memory_order_consume", Self::Consume),
        ("memory_order_acquire", Self::Acquire),
        ("memory_order_release", Self::Release),
        ("memory_order_acq_rel", Self::AcquireRelease),
        ("memory_order_seq_cst", Self::SeqCst),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(known, _)| *known == name).map(|&(_, order)| order)
    }
}

impl Expr {
    pub fn plain_load(address: Expr) -> Self {
        Expr::Load(Box::new(address), Annotation::Plain)
    }

    pub fn c11(address: Expr, operation: C11Operation) -> Self {
        Expr::C11(Box::new(address), Box::new(operation))
    }

    pub fn kernel(address: Expr, operation: KernelOperation) -> Self {
        Expr::Kernel(Box::new(address), Box::new(operation))
    }

    pub fn draws_srcu_index(&self) -> bool {
        matches!(self, Expr::Kernel(_, operation)
            if matches!(**operation, KernelOperation::Srcu { index: SrcuIndex::Fresh, .. }))
    }
}
