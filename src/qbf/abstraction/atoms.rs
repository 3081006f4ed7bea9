//! The uses of binders in an abstraction.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use ahash::AHashMap;

use crate::circuit::{Circuit, Lit, Node};
use crate::qbf::sets::{Ends, subset};
use crate::qbf::template::{Binder, BinderId, Kind};

pub(super) struct Atom {
    pub binder: Rc<Binder>,
    pub arguments: Rc<[Lit]>,
    pub state: State,
    /// The literals that imply the atom.
    pub instances: Vec<Lit>,
}

/// What is done about a claim that an atom is true.
#[derive(Clone, Copy)]
pub(super) enum State {
    /// The oracle judges it, until this many more have been refuted. Then the atom is opened.
    Closed { patience: u32 },
    /// The atom implies this copy of its body, which is checked in its place.
    Opened(Lit),
    /// The chain implies its last link. The oracle still judges it.
    LastLinkOpened,
}

#[derive(Default)]
pub(super) struct Atoms {
    by_node: AHashMap<Node, Atom>,
    by_call: AHashMap<(BinderId, Rc<[Lit]>), Lit>,
}

impl Atoms {
    pub fn is_empty(&self) -> bool {
        self.by_node.is_empty()
    }

    pub fn contains(&self, node: Node) -> bool {
        self.by_node.contains_key(&node)
    }

    /// The literal for a use of `binder`. Equal uses share an atom.
    pub fn call(
        &mut self,
        circuit: &mut Circuit,
        binder: &Rc<Binder>,
        arguments: Rc<[Lit]>,
        state: State,
    ) -> Lit {
        let possible = match binder.kind {
            Kind::Exists { .. } => Lit::TRUE,
            Kind::Chain { width } => {
                let Ends { from, to, .. } = Ends::of(&arguments, width);
                subset(circuit, from, to)
            }
        };
        let atom = *self.by_call.entry((binder.id, arguments.clone())).or_insert_with(|| {
            let (lit, binder) = (circuit.input(), binder.clone());
            self.by_node
                .insert(lit.node(), Atom { binder, arguments, state, instances: Vec::new() });
            lit
        });
        circuit.and(possible, atom)
    }
}

impl Index<Node> for Atoms {
    type Output = Atom;

    fn index(&self, node: Node) -> &Atom {
        &self.by_node[&node]
    }
}

impl IndexMut<Node> for Atoms {
    fn index_mut(&mut self, node: Node) -> &mut Atom {
        self.by_node.get_mut(&node).expect("the node is an atom")
    }
}
