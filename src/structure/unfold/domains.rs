//! The values that a read of each location may return.

use ahash::{AHashMap, AHashSet};

use super::valuation::Valuation;
use crate::program::{Address, Expr, ExprId, Holder, Operator, Program, Proposition, Scalar};

/// A location with more values than this is taken never to settle.
const MAX_VALUES: usize = 64;

/// How many values may be computed in the search for the least sets.
const MAX_EVALUATIONS: usize = 200_000;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Domains {
    /// Sorted, and never empty.
    by_location: AHashMap<Address, Vec<Scalar>>,
    elsewhere: Vec<Scalar>,
}

/// A value that a location must have among its own.
#[derive(Clone, Copy)]
struct Source {
    address: ExprId,
    value: Contribution,
}

#[derive(Clone, Copy)]
enum Contribution {
    Stored(ExprId),
    Asked(Scalar),
}

impl Domains {
    /// The same `values`, of which there must be one, for every location.
    pub fn given(program: &Program, values: &[i64]) -> Self {
        let mut elsewhere: Vec<_> =
            values.iter().map(|&n| Scalar::Int(program.word.wrap(n))).collect();
        elsewhere.sort_unstable();
        elsewhere.dedup();
        Self { by_location: AHashMap::new(), elsewhere }
    }

    /// The least sets, and the locations at which they were cut for not settling.
    ///
    /// The cut comes after one round for each store. That keeps every value that an execution can
    /// compute without a cycle, unless one of the limits comes first.
    pub fn least(program: &Program) -> (Self, Vec<Address>) {
        let stores = program.events.iter().filter(|event| event.kind.writes_memory());
        let (initial, stores): (Vec<_>, Vec<_>) = stores.partition(|event| event.block.is_none());
        let [initial, stores] = [initial, stores].map(|events| {
            let operands = events.iter().filter_map(|event| event.address.zip(event.written));
            let source = |(address, value)| Source { address, value: Contribution::Stored(value) };
            operands.map(source).collect::<Vec<_>>()
        });
        let asked = asked_values(program);
        let mut domains = Self { by_location: AHashMap::new(), elsewhere: vec![Scalar::ZERO] };
        let mut budget = usize::MAX;
        domains.grow(program, &initial, &mut budget);
        budget = MAX_EVALUATIONS;
        domains.grow(program, &asked, &mut budget);
        let sources = [&asked[..], &stores].concat();
        let mut cut = domains.clone();
        for round in 1.. {
            let grew = domains.grow(program, &sources, &mut budget);
            if !grew && budget > 0 {
                return (domains, Vec::new());
            } else if budget == 0 || domains.largest() > MAX_VALUES {
                break;
            } else if round <= stores.len() {
                cut = domains.clone();
            }
        }
        let differs =
            |&address: &Address| cut.by_location.get(&address) != domains.by_location.get(&address);
        let mut unsettled: Vec<Address> = domains.by_location.keys().copied().collect();
        if cut != domains {
            unsettled.retain(differs);
        }
        unsettled.sort_unstable();
        (cut, unsettled)
    }

    pub fn at(&self, address: Scalar) -> &[Scalar] {
        let Scalar::Address(address) = address else { return &[Scalar::ZERO] };
        self.by_location.get(&address).unwrap_or(&self.elsewhere)
    }

    /// The size of the largest set.
    pub fn largest(&self) -> usize {
        self.by_location.values().map(Vec::len).fold(self.elsewhere.len(), usize::max)
    }

    /// Adds what `sources` give when reads return the present values, and tells if any was new.
    fn grow(&mut self, program: &Program, sources: &[Source], budget: &mut usize) -> bool {
        let mut found = Vec::new();
        for source in sources {
            let mut valuation = Valuation::first(program, self);
            while *budget > 0 {
                *budget -= 1;
                let value = match source.value {
                    Contribution::Stored(expr) => valuation.value(expr),
                    Contribution::Asked(value) => value,
                };
                if let Scalar::Address(address) = valuation.value(source.address) {
                    found.extend((value != Scalar::Invalid).then_some((address, value)));
                }
                if !valuation.advance() {
                    break;
                }
            }
        }
        let mut grew = false;
        for (address, value) in found {
            let values = self.by_location.entry(address).or_default();
            if let Err(place) = values.binary_search(&value) {
                values.insert(place, value);
                grew = true;
            }
        }
        grew
    }
}

/// The values that the condition and the filter ask of registers, at the loads that fill those.
fn asked_values(program: &Program) -> Vec<Source> {
    let observation = &program.observation;
    let mut pending: Vec<&Proposition> = observation.filter.iter().collect();
    pending.push(&observation.proposition);
    let mut sources = Vec::new();
    while let Some(proposition) = pending.pop() {
        match proposition {
            &Proposition::Holds(place, value) => {
                let Holder::Register(expr) = observation.places[place].holder else { continue };
                let source = |address| Source { address, value: Contribution::Asked(value) };
                sources.extend(loaded_from(program, expr).into_iter().map(source));
            }
            Proposition::Same(..) => {}
            Proposition::Not(operand) => pending.push(operand),
            Proposition::And(operands) | Proposition::Or(operands) => pending.extend(operands),
        }
    }
    sources
}

/// The addresses of the loads that `expr` may be a copy of.
fn loaded_from(program: &Program, expr: ExprId) -> Vec<ExprId> {
    let (mut addresses, mut pending, mut seen) = (Vec::new(), vec![expr], AHashSet::new());
    while let Some(expr) = pending.pop() {
        match *program.expr(expr) {
            _ if !seen.insert(expr) => {}
            Expr::Loaded(read) => addresses.extend(program.event(read).address),
            Expr::Apply(Operator::ZeroExtend | Operator::SignExtend, narrow, _) => {
                pending.push(narrow)
            }
            Expr::Select(_, non_zero, zero) => pending.extend([non_zero, zero]),
            Expr::Merge(ref arms) => pending.extend(arms.iter().map(|arm| arm.1)),
            Expr::Constant(_) | Expr::Apply(..) => {}
        }
    }
    addresses
}
