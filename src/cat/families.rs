//! Sets too large to list, such as all coherence orders, and the library functions that make them.
//!
//! `map`, `cross` and `co_locs` are ordinary CAT. Where a file is, token for token, the standard
//! one, these get shortcuts that keep a family symbolic. An edited file is simply interpreted.

use super::evaluator::{Eval, Evaluator, Stop};
use super::syntax::{File, Name};
use super::value::{Family, Function, Value};
use crate::logic::{Arity, Role, Space, Term, TermId, Variable};
use crate::source::{Error, Source, Span};

/// The most members that a family may have, where it must be listed.
const MAX_MEMBERS: usize = 500_000;

/// The fingerprints of herd7 7.58's `stdlib.cat`, `cross.cat` and `ncross.cat`.
const STANDARD_FILES: [u128; 3] = [
    0xfbcdc7b3e2d2687c5ce5d1f61616bf25,
    0x0c1e66f938d8df44446c7565304dd059,
    0x456ee18133157f95eccacb8d849f3b60,
];

#[derive(Clone)]
pub(super) enum Combinator<'a> {
    Map,
    /// `map` with its function.
    MapWith(Value<'a>),
    Cross,
    OrdersPerClass,
}

impl Combinator<'_> {
    /// The shortcut for a top-level definition of a file.
    pub fn defined_as(name: &str, file: &File, source: &Source) -> Option<Self> {
        let combinator = match name {
            "map" => Combinator::Map,
            "cross" => Combinator::Cross,
            "co_locs" => Combinator::OrdersPerClass,
            _ => return None,
        };
        let is_ours = ["stdlib.cat", "cross.cat"]
            .iter()
            .any(|name| crate::source::bundled(name) == Some(&source.text));
        (is_ours || STANDARD_FILES.contains(&u128::from_be_bytes(file.fingerprint)))
            .then_some(combinator)
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn call_combinator(
        &mut self,
        combinator: &Combinator<'a>,
        definition: &Value<'a>,
        argument: Value<'a>,
        span: Span,
    ) -> Eval<Value<'a>> {
        let shortcut = match (combinator, &argument) {
            (Combinator::Map, function) => {
                let partial = self.apply(definition, function.clone(), span)?;
                Some(Value::function(Function::Combinator(
                    Combinator::MapWith(function.clone()),
                    partial,
                )))
            }
            (Combinator::MapWith(function), &Value::Term(of))
                if self.logic().tuples(of).is_none() =>
            {
                Some(Value::family(Family::Image { function: function.clone(), of }))
            }
            (Combinator::MapWith(function), Value::Set(members)) => {
                Some(self.image(function, members, span)?)
            }
            (Combinator::OrdersPerClass, Value::Tuple(arguments)) => match &arguments[..] {
                [order, Value::Family(classes)] if let Family::Classes(related) = **classes => {
                    let extends = self.term(order, Arity::Relation, span)?;
                    Some(Value::family(Family::OrdersOfEach { related, extends }))
                }
                _ => None,
            },
            (Combinator::Cross, Value::Family(family)) => match **family {
                Family::OrdersOfEach { related, extends } => {
                    Some(Value::family(Family::Orders { related, extends, is_crossed: true }))
                }
                Family::Image { ref function, of } => self.sources(function, of, span)?,
                _ => None,
            },
            _ => None,
        };
        shortcut.map_or_else(|| self.apply(definition, argument, span), Ok)
    }

    /// What `with … from` can choose from symbolically.
    pub(super) fn space(&mut self, set: &Value<'a>, name: &Name, span: Span) -> Option<Space> {
        let Value::Family(family) = set else { return None };
        let (space, is_crossed) = match **family {
            Family::Orders { related, extends, is_crossed } => {
                (Space::Orders { related, extends }, is_crossed)
            }
            Family::Sources { edges, targets } => (Space::Sources { edges, targets }, true),
            _ => return None,
        };
        // herd7 counts a rejected candidate if `cross` gives nothing, but not if `linearisations` does.
        if is_crossed && self.job.options.count_candidates {
            let has_member = space.has_member(self.logic());
            self.check(Role::Require, has_member, Some(name.clone()), span);
        }
        Some(space)
    }

    /// The value, with its members written out if it is a family.
    pub(super) fn listed(&mut self, value: &Value<'a>, span: Span) -> Eval<Value<'a>> {
        let Value::Family(family) = value else { return Ok(value.clone()) };
        let members = match **family {
            Family::Image { ref function, of } => {
                let elements = self.elements(of, span)?;
                return self.image(function, &elements, span);
            }
            Family::Classes(related) => {
                self.classes(related, span)?.into_iter().map(Value::Term).collect()
            }
            Family::OrdersOfEach { related, extends } => {
                let classes = self.classes(related, span)?;
                classes
                    .into_iter()
                    .map(|class| {
                        Value::family(Family::Orders {
                            related: self.logic().product(class, class),
                            extends,
                            is_crossed: false,
                        })
                    })
                    .collect()
            }
            Family::Orders { related, extends, .. } => {
                let mut menus = Vec::new();
                for class in self.classes(related, span)? {
                    let events = self.inspect(class, span)?;
                    menus.push(self.orders(
                        &events.iter().map(|&(_, event)| vec![event]).collect::<Vec<_>>(),
                        extends,
                        span,
                    )?);
                }
                self.unions(&menus, span)?
            }
            Family::Sources { edges, targets } => {
                let (targets, edges) = (self.inspect(targets, span)?, self.inspect(edges, span)?);
                let into = |target: u32| {
                    edges.iter().filter(|edge| edge.1 == target).map(|&edge| vec![edge]).collect()
                };
                self.unions(
                    &targets.iter().map(|&(_, target)| into(target)).collect::<Vec<_>>(),
                    span,
                )?
            }
        };
        self.set_of(members, span)
    }

    /// Every total order on the groups that agrees with the paths of `extends`.
    pub(super) fn orders(
        &mut self,
        groups: &[Vec<u32>],
        extends: TermId,
        span: Span,
    ) -> Eval<Vec<Vec<(u32, u32)>>> {
        let paths = self.logic().closure(extends);
        let paths = self.inspect(paths, span)?;
        let precedes =
            |a: usize, b: usize| paths.binary_search(&(groups[a][0], groups[b][0])).is_ok();
        let mut orders = vec![Vec::new()];
        for next in 0..groups.len() {
            let mut longer = Vec::new();
            for order in orders.iter().filter(|_| !precedes(next, next)) {
                let earliest =
                    order.iter().rposition(|&placed| precedes(placed, next)).map_or(0, |at| at + 1);
                let latest =
                    order.iter().position(|&placed| precedes(next, placed)).unwrap_or(order.len());
                longer.extend(
                    (earliest..=latest).map(|at| [&order[..at], &[next], &order[at..]].concat()),
                );
            }
            check_size(longer.len(), span)?;
            orders = longer;
        }
        let pairs = |order: &Vec<usize>| {
            let ordered = (0..order.len())
                .flat_map(|at| order[at + 1..].iter().map(move |&later| (order[at], later)));
            ordered
                .flat_map(|(a, b)| {
                    groups[a].iter().flat_map(move |&x| groups[b].iter().map(move |&y| (x, y)))
                })
                .collect()
        };
        Ok(orders.iter().map(pairs).collect())
    }

    /// Every relation that unites one option of each menu.
    pub(super) fn unions(
        &mut self,
        menus: &[Vec<Vec<(u32, u32)>>],
        span: Span,
    ) -> Eval<Vec<Value<'a>>> {
        let mut unions = vec![Vec::new()];
        for menu in menus {
            check_size(unions.len() * menu.len(), span)?;
            unions = unions
                .iter()
                .flat_map(|union| menu.iter().map(move |option| [&union[..], option].concat()))
                .collect();
        }
        Ok(unions
            .into_iter()
            .map(|union| Value::Term(self.logic().constant(Arity::Relation, union)))
            .collect())
    }

    fn classes(&mut self, related: TermId, span: Span) -> Eval<Vec<TermId>> {
        let pairs = self.inspect(related, span)?;
        // An event's row is its class, and the first event of a class stands for it.
        let rows = pairs.chunk_by(|a, b| a.0 == b.0).filter(|row| row[0].0 == row[0].1);
        Ok(rows
            .map(|row| self.logic().constant(Arity::Set, row.iter().map(|pair| (0, pair.1))))
            .collect())
    }

    fn image(
        &mut self,
        function: &Value<'a>,
        members: &[Value<'a>],
        span: Span,
    ) -> Eval<Value<'a>> {
        let results = members
            .iter()
            .map(|member| self.apply(function, member.clone(), span))
            .collect::<Eval<_>>()?;
        self.set_of(results, span)
    }

    /// Sees `cross(map options targets)` as the choice of one edge into each target, if `options`
    /// gives, for any event, the singletons of the edges into it of one fixed relation.
    fn sources(
        &mut self,
        options: &Value<'a>,
        targets: TermId,
        span: Span,
    ) -> Eval<Option<Value<'a>>> {
        if self.logic().arity(targets) != Arity::Set {
            return Ok(None);
        }
        let variables = ["target", "from", "to"]
            .map(|name| self.logic().fresh_variable(name.into(), Arity::Set));
        let [target, from, to] = variables.map(|variable| self.logic().variable_term(variable));
        let edges = (|| {
            let Value::Family(family) = self.apply(options, Value::Event(target), span)? else {
                return Ok(None);
            };
            let Family::Image { ref function, of } = *family else { return Ok(None) };
            let (option, edge) = (
                self.apply(function, Value::Pair(from, to), span)?,
                self.logic().product(from, to),
            );
            Ok(matches!(option, Value::Term(option) if option == edge)
                .then(|| self.for_all_targets(of, variables[0]))
                .flatten())
        })();
        match edges {
            Ok(edges) => Ok(edges.map(|edges| Value::family(Family::Sources { edges, targets }))),
            Err(Stop::Error(_) | Stop::Bound(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// The relation `r` such that `edges` is `r ; [target]`, if its form shows one.
    fn for_all_targets(&mut self, edges: TermId, target: Variable) -> Option<TermId> {
        let logic = &self.sentence.logic;
        let is_fixed = |term: TermId| !logic.traits(term).free.contains(&target);
        let is_target = |term: TermId| *logic.term(term) == Term::Variable(target);
        Some(match logic.term(edges).clone() {
            _ if logic.is_empty(edges) => edges,
            Term::Product(sources, set) if is_fixed(sources) && is_target(set) => {
                let everything = self.logic().universe(Arity::Set);
                self.logic().product(sources, everything)
            }
            Term::Sequence(fixed, last)
                if is_fixed(fixed)
                    && matches!(*logic.term(last), Term::Identity(set) if is_target(set)) =>
            {
                fixed
            }
            Term::Intersection(a, b) if is_fixed(a) != is_fixed(b) => {
                let (column, fixed) = if is_fixed(b) { (a, b) } else { (b, a) };
                let all = self.for_all_targets(column, target)?;
                self.logic().intersection(all, fixed)
            }
            Term::Difference(column, fixed) if is_fixed(fixed) => {
                let all = self.for_all_targets(column, target)?;
                self.logic().difference(all, fixed)
            }
            Term::Union(columns) => {
                let all = columns
                    .iter()
                    .map(|&column| self.for_all_targets(column, target))
                    .collect::<Option<Vec<_>>>()?;
                self.logic().union(&all)
            }
            _ => return None,
        })
    }
}

fn check_size(members: usize, span: Span) -> Eval<()> {
    if members <= MAX_MEMBERS {
        return Ok(());
    }
    let error = Error::at(
        span,
        format!("this set would have to be listed, and has more than {MAX_MEMBERS} members"),
    );
    Err(Stop::Fatal(error.note(
        "`with … from` chooses from `linearisations` or `generate_orders` without listing them",
    )))
}
