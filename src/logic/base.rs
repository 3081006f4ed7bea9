//! The sets and relations that a structure interprets.

use std::sync::Arc;

use super::Arity;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Base {
    /// The events of the execution that the model can see.
    Universe,
    Read,
    Write,
    InitialWrite,
    FinalWrite,
    Fence,
    Branch,
    Predicate,
    RegisterRead,
    RegisterWrite,
    DataPort,
    /// A set of the input language's vocabulary.
    Marked(&'static str),
    /// The events that carry the annotation whose set has this name.
    Tagged(Arc<str>),
    ThreadSet(Arc<str>),
    LocationSet(Arc<str>),
    /// The events on the location of this name.
    Located(Arc<str>),

    ProgramOrder,
    ReadsFrom,
    SameLocation,
    SameOffset,
    SameValue,
    Internal,
    External,
    ReadModifyWrite,
    /// The pairs of `ReadModifyWrite` that lie in one instruction.
    Atomic,
    /// Relates the accesses that are atomic as a whole, so each to itself.
    SingleCopy,
    AddressDependency,
    DataDependency,
    ControlDependency,
    /// From each event to the later fences that order it, and from those to what they order.
    BeforeFence,
    AfterFence,
    ThreadRelation(Arc<str>),

    // These reach register events, whether or not the model can see them.
    RegisterDependency,
    RegisterReadsFrom,
    DataLink,
    ControlLink,
    OrderLink,
    BodyLink,
    SameInstance,
    SameInstruction,
    SameStaticEvent,

    // These speak of the event structure, not of one execution.
    Events,
    AnyRead,
    AnyWrite,
    Order,
    Conflict,
    Justifies,
    AnySameLocation,
}

/// What a universe must hold for some bases to be interpreted over it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    pub registers: bool,
    pub event_structure: bool,
}

impl Needs {
    pub fn and(self, other: Needs) -> Needs {
        Needs {
            registers: self.registers || other.registers,
            event_structure: self.event_structure || other.event_structure,
        }
    }
}

impl Base {
    pub fn arity(&self) -> Arity {
        use Base::*;
        match self {
            Universe | Read | Write | InitialWrite | FinalWrite | Fence | Branch | Predicate
            | RegisterRead | RegisterWrite | DataPort | Marked(_) | Tagged(_) | ThreadSet(_)
            | LocationSet(_) | Located(_) | Events | AnyRead | AnyWrite => Arity::Set,
            _ => Arity::Relation,
        }
    }

    pub fn needs(&self) -> Needs {
        use Base::*;
        Needs {
            registers: matches!(
                self,
                RegisterDependency
                    | RegisterReadsFrom
                    | DataLink
                    | ControlLink
                    | OrderLink
                    | BodyLink
                    | SameInstance
                    | SameInstruction
                    | SameStaticEvent
            ),
            event_structure: matches!(
                self,
                Events | AnyRead | AnyWrite | Order | Conflict | Justifies | AnySameLocation
            ),
        }
    }

    /// Whether it differs between the executions of even a straight-line test.
    pub fn is_dynamic(&self) -> bool {
        matches!(self, Base::ReadsFrom | Base::FinalWrite | Base::SameValue)
    }
}
