//! Warnings for a condition or a filter that asks for what cannot be, whatever the model.
//!
//! An atom that some state shows is possible, and one whose literal is false is not. That decides
//! most at no cost. The others go to the solver, on a budget.

use ahash::{AHashMap, AHashSet};

use super::scene::Subject;
use crate::circuit::Lit;
use crate::explore::is_ruled_out;
use crate::ground::Engine;
use crate::program::{Claim, Equality, Proposition, Scalar, Side};
use crate::report::Outcome;
use crate::source::{Result, Span, Warning, WarningKind};

/// How many states are looked at, how many atoms go to the solver, and its conflicts for each.
const MAX_STATES: usize = 256;
const MAX_QUESTIONS: usize = 64;
const BUDGET: u32 = 500;
/// The most values that a note lists.
const MAX_VALUES: usize = 8;

pub(crate) struct Slips<'a> {
    pub subject: Subject<'a>,
    pub outcome: &'a Outcome,
}

impl Slips<'_> {
    /// One for each conjunction of the condition that asks one place for two numbers.
    pub fn contradictions(&self) -> Vec<Warning> {
        let (mut warnings, mut pending) = (Vec::new(), vec![&self.subject.presentation.condition]);
        while let Some(claim) = pending.pop() {
            let (mut asked, mut conjuncts, mut clash) = (AHashMap::new(), vec![claim], None);
            while let Some(conjunct) = conjuncts.pop() {
                match conjunct {
                    Claim::And(operands) => conjuncts.extend(operands.iter().rev()),
                    Claim::Or(operands) => pending.extend(operands.iter().rev()),
                    Claim::Implies(operands) => pending.extend(operands.iter().rev()),
                    Claim::Not(operand) => pending.push(operand),
                    Claim::Atom(atom) => {
                        if let Some((place, Scalar::Int(number))) = single_value(atom) {
                            let first = *asked.entry(place).or_insert((number, atom));
                            clash = clash.or((first.0 != number).then_some([first.1, atom]));
                        }
                    }
                }
            }
            warnings.extend(clash.map(|atoms| {
                let [a, b] = atoms.map(|atom| self.outcome.spell(&Claim::Atom(atom.clone())));
                let message = format!("no execution can end with both `{a}` and `{b}`");
                Warning::new(WarningKind::Test, message).at(atoms[1].span)
            }));
        }
        warnings
    }

    /// One for each value in the condition that its place cannot end with.
    pub fn impossible_values(&self, engine: &mut Engine) -> Result<Vec<Warning>> {
        let (presentation, mut warnings) = (self.subject.presentation, Vec::new());
        let mut atoms = presentation.condition.atoms();
        atoms.retain(|atom| {
            !matches!(atom.equals, Side::Column(_))
                && !presentation.columns[atom.column].is_of_faults()
                && !self.outcome.has_state_with(atom, MAX_STATES)
        });
        if atoms.is_empty() || !self.is_sure() {
            return Ok(warnings);
        }
        let mut seen = AHashSet::new();
        for atom in atoms.into_iter().take(MAX_QUESTIONS) {
            let lit = self.subject.structure.claim(&mut engine.circuit, &atom.holds);
            if !self.is_warned_of(atom) && self.is_impossible(engine, lit)? {
                let text = self.outcome.spell(&Claim::Atom(atom.clone()));
                warnings
                    .extend(seen.insert(text.clone()).then(|| self.impossible_value(atom, &text)));
            }
        }
        Ok(warnings)
    }

    /// The filter's place, if there is one that may have left nothing, and nobody has said why.
    pub fn suspect_filter(&self) -> Option<Span> {
        let Subject { presentation, options, .. } = self.subject;
        let is_empty = self.outcome.positive() == 0 && self.outcome.negative() == 0;
        let atoms =
            presentation.filter.as_ref().filter(|_| is_empty && options.check_filter)?.atoms();
        let is_news = self.is_sure() && !atoms.iter().any(|atom| self.is_warned_of(atom));
        Some(atoms.first().filter(|_| is_news)?.span.to(atoms.last()?.span))
    }

    pub fn is_impossible(&self, engine: &mut Engine, goal: Lit) -> Result<bool> {
        is_ruled_out(engine, &self.subject.structure.universe, goal, BUDGET)
    }

    /// Whether the candidates are all that the program can do. An event structure lacks the values
    /// that were cut, and those that only justify themselves.
    fn is_sure(&self) -> bool {
        let Subject { structure, options, is_unfolded, .. } = self.subject;
        let mut finished = structure.universe.obstacles.finished();
        !is_unfolded
            && !options.require_observed_loads
            && finished.all(|lit| lit == Lit::TRUE)
            && !structure.has_thin_air_values()
            && self.outcome.warnings().iter().all(|it| it.kind() != WarningKind::ExecutionDropped)
    }

    /// Whether the atom's place has a warning already, as a register has that nothing sets.
    fn is_warned_of(&self, atom: &Equality) -> bool {
        let Subject { structure, presentation, .. } = self.subject;
        let claims = presentation.filter.iter().chain([&presentation.condition]);
        let mut same = claims.flat_map(Claim::atoms).filter(|other| other.column == atom.column);
        let warnings = &structure.program.warnings;
        same.any(|other| warnings.iter().any(|it| it.diagnostic().span() == Some(other.span)))
    }

    fn impossible_value(&self, atom: &Equality, text: &str) -> Warning {
        let message = format!("no execution can produce `{text}`, whatever the model");
        let warning = Warning::new(WarningKind::Test, message).at(atom.span);
        match self.other_values(atom).filter(|it| (1..=MAX_VALUES).contains(&it.len())) {
            Some(values) => warning.note(format!("its value can only be {}", values.join(" or "))),
            None => warning,
        }
    }

    fn other_values(&self, atom: &Equality) -> Option<Vec<String>> {
        let (place, wanted) = single_value(atom)?;
        let program = self.subject.structure.program;
        let values = self.subject.structure.final_values(place)?;
        let others = values.filter(|&it| program.observation.places[place].compared(it) != wanted);
        Some(others.take(MAX_VALUES + 1).map(|value| program.spelling(value)).collect())
    }
}

/// The place and the value, unless the atom is about an array or compares two places.
fn single_value(atom: &Equality) -> Option<(usize, Scalar)> {
    let Proposition::And(parts) = &atom.holds else { return None };
    let [Proposition::Holds(place, wanted)] = parts[..] else { return None };
    Some((place, wanted))
}
