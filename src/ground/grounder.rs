//! The value of each term and formula, in either kind of truth value.
//!
//! Only what a check needs is grounded, and each term once for each binding of its variables.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use ahash::AHashMap;
use smallvec::SmallVec;

use super::calls::Unfoldings;
use super::operators::Operators;
use super::{Algebra, Interpretation, quantifiers};
use crate::circuit::{Bit, Matrix, Packed};
use crate::logic::{Arity, Formula, FormulaId, Logic, Node, Term, TermId, Variable};
use crate::source::{Result, with_stack};

/// What has been grounded so far.
pub(crate) struct Memo<B> {
    pub(super) terms: Vec<Option<Rc<Matrix<B>>>>,
    /// Closed terms that would take much room among `terms`.
    packed: BTreeMap<TermId, Packed<B>>,
    vacuous: Vec<Option<bool>>,
    formulas: Vec<Option<B>>,
    pub(super) bindings: Vec<Option<Rc<Matrix<B>>>>,
    pub(super) steps: quantifiers::Steps,
    pub(super) unfoldings: Unfoldings<B>,
}

impl<B: Bit> Memo<B> {
    /// One that knows which terms are empty, as long as the bases keep their values.
    pub fn of(interpretation: &Interpretation) -> Self {
        let vacuous = interpretation.is_void.iter().map(|&it| it.then_some(true)).collect();
        Self { vacuous, ..Self::new(interpretation.logic) }
    }

    /// From now on the term has this value.
    pub(super) fn equate(&mut self, term: TermId, value: Matrix<B>) {
        self.terms[term.index()] = Some(value.into());
        self.vacuous.fill(None);
    }

    pub(super) fn new(logic: &Logic) -> Self {
        Self {
            terms: vec![None; logic.term_count()],
            packed: BTreeMap::new(),
            vacuous: vec![None; logic.term_count()],
            formulas: vec![None; logic.formula_count()],
            bindings: vec![None; logic.variable_count()],
            steps: AHashMap::new(),
            unfoldings: Unfoldings::default(),
        }
    }
}

pub(crate) struct Grounder<'a, A: Algebra> {
    pub interpretation: &'a Interpretation<'a>,
    pub(super) logic: &'a Logic,
    pub(super) memo: &'a mut Memo<A::Bit>,
    pub(super) operators: Operators<'a, A>,
    /// Most terms of a large model are empty in any one test, and they share these.
    empty_set: OnceCell<Rc<Matrix<A::Bit>>>,
    empty_relation: OnceCell<Rc<Matrix<A::Bit>>>,
    work: usize,
}

type Parts<B> = SmallVec<[Rc<Matrix<B>>; 8]>;
type Grounded<A> = Result<Rc<Matrix<<A as Algebra>::Bit>>>;

impl<'a, A: Algebra> Grounder<'a, A> {
    pub fn new(algebra: A, interpretation: &'a Interpretation, memo: &'a mut Memo<A::Bit>) -> Self {
        let operators = Operators::new(algebra, interpretation.presence);
        let (logic, empty_set, empty_relation) =
            (interpretation.logic, OnceCell::new(), OnceCell::new());
        Self { interpretation, logic, memo, operators, empty_set, empty_relation, work: 0 }
    }

    pub fn algebra(&mut self) -> &mut A {
        &mut self.operators.algebra
    }

    /// An estimate of the work done so far, in operations on bits.
    pub fn work(&self) -> usize {
        self.work
    }

    pub fn formula(&mut self, id: FormulaId) -> Result<A::Bit> {
        if let Some(bit) = self.memo.formulas[id.index()] {
            return Ok(bit);
        }
        let bit = with_stack(|| self.ground_formula(id))?;
        self.memo.formulas[id.index()] = Some(bit);
        Ok(bit)
    }

    #[inline]
    pub fn term(&mut self, id: TermId) -> Grounded<A> {
        match &self.memo.terms[id.index()] {
            Some(matrix) => Ok(matrix.clone()),
            None if self.memo.vacuous[id.index()] == Some(true) => {
                Ok(self.empty(self.logic.arity(id)))
            }
            None => self.new_term(id),
        }
    }

    #[inline(never)]
    fn new_term(&mut self, id: TermId) -> Grounded<A> {
        if let Some(packed) = self.memo.packed.get(&id) {
            return Ok(Rc::new(packed.unpacked()));
        }
        let matrix = with_stack(|| {
            if self.is_costly(id) && self.is_vacuous(id)? {
                Ok(self.empty(self.logic.arity(id)))
            } else {
                self.ground_term(id)
            }
        })?;
        self.work += 2 * self.operators.size + 8 * matrix.cell_count();
        if self.logic.traits(id).free.is_empty() {
            self.operators.kept_cells += matrix.cell_count();
            self.operators.check_limits(0)?;
            if let Some(packed) = Packed::new(&matrix) {
                self.memo.packed.insert(id, packed);
                return Ok(matrix);
            }
        }
        self.memo.terms[id.index()] = Some(matrix.clone());
        Ok(matrix)
    }

    fn ground_formula(&mut self, id: FormulaId) -> Result<A::Bit> {
        Ok(match *self.logic.formula(id) {
            Formula::Not(operand) => !self.formula(operand)?,
            Formula::And(ref operands) => {
                let mut all = A::Bit::TRUE;
                for &operand in operands {
                    if all != A::Bit::FALSE {
                        let bit = self.formula(operand)?;
                        all = self.algebra().and(all, bit);
                    }
                }
                all
            }
            Formula::Empty(term) if let Some(joins) = self.joins_sets(term)? => !joins,
            Formula::Empty(term) => {
                let matrix = self.term(term)?;
                !self.operators.is_inhabited(&matrix)
            }
            Formula::Irreflexive(term) => !self.has_loop(term)?,
            Formula::Acyclic(term) => !self.has_cycle(term)?,
            Formula::ExistsEvent { variable, domain, body } => {
                self.exists_event(variable, domain, body)?
            }
            Formula::ExistsSubset { .. } | Formula::Chain { .. } => A::quantify(self, id)?,
            Formula::Recursive(ref definition, ref arguments) => {
                self.unfold(definition, arguments)?
            }
            Formula::Recur(itself, ref arguments) => self.recur(itself, arguments)?,
        })
    }

    fn has_loop(&mut self, id: TermId) -> Result<A::Bit> {
        if self.is_vacuous(id)? {
            return Ok(A::Bit::FALSE);
        }
        let loops: Vec<_> = match *self.logic.term(id) {
            Term::Closure(relation) if self.memo.terms[id.index()].is_none() => {
                return self.has_cycle(relation);
            }
            // Only the diagonal of the composition is needed.
            Term::Sequence(there, back) => {
                let (there, back) = (self.term(there)?, self.term(back)?);
                let (few, many) = if there.entry_count() < back.entry_count() {
                    (there, back)
                } else {
                    (back, there)
                };
                few.entries()
                    .map(|(a, b, bit)| (a, b, self.algebra().and(bit, many.get(b, a))))
                    .collect()
            }
            _ => {
                let relation = self.term(id)?;
                (0..self.operators.size)
                    .map(|event| (event, event, relation.get(event, event)))
                    .collect()
            }
        };
        Ok(self.operators.any_pair(loops.into_iter()))
    }

    fn has_cycle(&mut self, id: TermId) -> Result<A::Bit> {
        let mut parts = Parts::new();
        let (mut pending, mut seen) = (vec![id], ahash::AHashSet::new());
        // Closing a part of a union makes no new cycle.
        while let Some(id) = pending.pop() {
            match self.logic.term(id) {
                _ if !seen.insert(id) => {}
                Term::Closure(inner) => pending.push(*inner),
                Term::Union(operands) if self.memo.terms[id.index()].is_none() => {
                    pending.extend(operands)
                }
                _ => parts.push(self.term(id)?),
            }
        }
        let relation = self.union(parts);
        self.operators.has_cycle(&relation)
    }

    fn ground_term(&mut self, id: TermId) -> Grounded<A> {
        let (logic, size) = (self.logic, self.operators.size);
        Ok(Rc::new(match *logic.term(id) {
            Term::Constant(arity, ref tuples) => {
                let mut matrix = Matrix::new(self.rows(arity), size);
                tuples.iter().for_each(|&(row, column)| {
                    matrix.push(row as usize, column as usize, A::Bit::TRUE)
                });
                matrix
            }
            Term::Base(_) => self.interpretation.bases[&id].map(|lit| self.algebra().lift(lit)),
            Term::Chosen(_, index) => {
                self.interpretation.chosen[index].map(|lit| self.algebra().lift(lit))
            }
            Term::Variable(variable) => return Ok(self.binding(variable)),
            Term::Union(ref operands) => {
                let mut parts = Parts::new();
                for &operand in operands {
                    parts.push(self.term(operand)?);
                }
                return Ok(self.union(parts));
            }
            Term::Sequence(a, b) => return self.sequence(a, b),
            Term::Fixpoint(ref equations, index) => {
                return Ok(self.solve(id, equations)?.swap_remove(index));
            }
            Term::Intersection(a, b) | Term::Difference(a, b) => {
                let (a, negated) = (self.term(a)?, matches!(logic.term(id), Term::Difference(..)));
                if a.is_empty() {
                    return Ok(a);
                }
                let b = self.term(b)?;
                if b.is_empty() {
                    return Ok(if negated { a } else { b });
                }
                self.operators.filter(&a, &b, negated)
            }
            Term::Product(a, b) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                self.operators.product(&a, &b)
            }
            Term::Inverse(relation) => self.term(relation)?.transposed(),
            Term::Closure(relation) => {
                let order = self.long_order_in(relation).map(|it| self.term(it)).transpose()?;
                let relation = self.term(relation)?;
                if relation.is_empty() {
                    return Ok(relation);
                }
                self.operators.closure_around(&relation, order.as_deref())?
            }
            Term::Identity(set) => {
                let set = self.term(set)?;
                self.operators.identity(&set)
            }
            Term::Domain(_) | Term::Range(_) if let Some(image) = self.image(id)? => image,
            Term::Domain(relation) | Term::Range(relation) => {
                let relation = self.term(relation)?;
                self.operators.project(&relation, matches!(logic.term(id), Term::Range(_)))
            }
            Term::Select { ref variables, domain, body } => self.select(variables, domain, body)?,
            Term::If(condition, then, otherwise) => {
                let (condition, then, otherwise) =
                    (self.formula(condition)?, self.term(then)?, self.term(otherwise)?);
                self.operators.select(condition, &then, &otherwise)
            }
        }))
    }

    /// An operand of a union that is a chosen total order, and long enough to make use of that.
    fn long_order_in(&self, union: TermId) -> Option<TermId> {
        const MANY_PAIRS: usize = if cfg!(test) { 0 } else { 200 };
        let Term::Union(operands) = self.logic.term(union) else { return None };
        let Interpretation { chosen, total_orders, .. } = self.interpretation;
        operands.iter().copied().find(|&operand| {
            matches!(*self.logic.term(operand), Term::Chosen(_, index)
                if total_orders.contains(&index) && chosen[index].cell_count() > MANY_PAIRS)
        })
    }

    fn union(&mut self, parts: Parts<A::Bit>) -> Rc<Matrix<A::Bit>> {
        let (mut inhabited, mut last) = (SmallVec::<[_; 8]>::new(), &parts[0]);
        for part in parts.iter().filter(|part| !part.is_empty()) {
            inhabited.push(&**part);
            last = part;
        }
        if inhabited.len() < 2 { last.clone() } else { Rc::new(self.operators.union(&inhabited)) }
    }

    fn sequence(&mut self, a: TermId, b: TermId) -> Grounded<A> {
        let operand = |id: TermId| match *self.logic.term(id) {
            Term::Identity(set) => Some(set),
            _ => None,
        };
        let (from, to) = (operand(a), operand(b));
        let first = self.term(from.unwrap_or(a))?;
        if first.is_empty() {
            return Ok(self.empty(Arity::Relation));
        }
        let second = self.term(to.filter(|_| from.is_none()).unwrap_or(b))?;
        Ok(Rc::new(match (from, to) {
            _ if second.is_empty() => return Ok(self.empty(Arity::Relation)),
            (Some(_), _) => self.operators.restrict(Some(&first), &second, None),
            (None, Some(_)) => self.operators.restrict(None, &first, Some(&second)),
            (None, None) => self.operators.sequence(&first, &second)?,
        }))
    }

    fn is_costly(&self, id: TermId) -> bool {
        let traits = self.logic.traits(id);
        (traits.dynamic || !traits.free.is_empty())
            && !matches!(self.logic.term(id), Term::Base(_) | Term::Chosen(..) | Term::Variable(_))
    }

    /// Whether the term is empty for a reason that is cheap to see. Most of a large model is about
    /// instructions that the test at hand does not have, and this skips it.
    #[inline]
    fn is_vacuous(&mut self, id: TermId) -> Result<bool> {
        Ok(self.memo.vacuous[id.index()] == Some(true) || self.find_if_vacuous(id)?)
    }

    fn find_if_vacuous(&mut self, id: TermId) -> Result<bool> {
        if let Some(packed) = self.memo.packed.get(&id) {
            return Ok(packed.is_empty());
        }
        if !self.is_costly(id) || self.memo.terms[id.index()].is_some() {
            return Ok(self.term(id)?.is_empty());
        }
        if let Some(known) = self.memo.vacuous[id.index()] {
            return Ok(known);
        }
        let vacuous = with_stack(|| match *self.logic.term(id) {
            Term::Union(ref operands) => self.are_vacuous(operands),
            Term::If(_, a, b) => self.are_vacuous(&[a, b]),
            Term::Intersection(a, b) | Term::Sequence(a, b) | Term::Product(a, b) => {
                let (a, b) = if self.is_costly(a) { (b, a) } else { (a, b) };
                Ok(self.is_vacuous(a)? || self.is_vacuous(b)?)
            }
            Term::Difference(a, _)
            | Term::Select { domain: a, .. }
            | Term::Inverse(a)
            | Term::Closure(a)
            | Term::Identity(a)
            | Term::Domain(a)
            | Term::Range(a) => self.is_vacuous(a),
            Term::Fixpoint(ref equations, _) => {
                self.bind_empty(&equations.variables);
                self.are_vacuous(&equations.bodies)
            }
            Term::Constant(..) | Term::Base(_) | Term::Chosen(..) | Term::Variable(_) => Ok(false),
        })?;
        self.memo.vacuous[id.index()] = Some(vacuous);
        Ok(vacuous)
    }

    fn are_vacuous(&mut self, terms: &[TermId]) -> Result<bool> {
        terms.iter().try_fold(true, |all, &term| Ok(all && self.is_vacuous(term)?))
    }

    pub(super) fn binding(&self, variable: Variable) -> Rc<Matrix<A::Bit>> {
        self.memo.bindings[variable.index()]
            .clone()
            .expect("a variable is grounded only under its binder")
    }

    pub fn bind(&mut self, variable: Variable, value: Rc<Matrix<A::Bit>>) {
        self.memo.bindings[variable.index()] = Some(value);
        for &dependent in &self.logic.variable(variable).dependents {
            match dependent {
                Node::Term(id) => {
                    (self.memo.terms[id.index()], self.memo.vacuous[id.index()]) = (None, None)
                }
                Node::Formula(id) => self.memo.formulas[id.index()] = None,
            }
        }
    }

    pub(super) fn bind_empty(&mut self, variables: &[Variable]) {
        for &variable in variables {
            self.bind(variable, self.empty(self.logic.variable(variable).arity));
        }
    }

    pub(super) fn rows(&self, arity: Arity) -> usize {
        if arity == Arity::Set { 1 } else { self.operators.size }
    }

    fn empty(&self, arity: Arity) -> Rc<Matrix<A::Bit>> {
        let shared = if arity == Arity::Set { &self.empty_set } else { &self.empty_relation };
        shared.get_or_init(|| Rc::new(Matrix::new(self.rows(arity), self.operators.size))).clone()
    }
}
