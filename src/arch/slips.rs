//! Warnings for the slips in a condition that turn a verdict into a reassuring `Never`.

use ahash::AHashSet;

use super::memory::{Resolved, resolve};
use super::{Code, Context};
use crate::litmus::{Atom, Constant, Location, Place, Test};
use crate::program::{Claim, Kind, Program, ThreadId};
use crate::source::{Warning, WarningKind};

/// One for each place of the condition or the filter that no thread can change.
pub(super) fn warnings(context: &Context, code: &dyn Code, program: &Program) -> Vec<Warning> {
    let test = context.test;
    let claims = test.filter.iter().chain([&test.condition.claim]);
    let mut seen = AHashSet::new();
    let places = claims.flat_map(Claim::atoms).flat_map(Atom::places);
    let slips = Slips { test, code, program };
    places.filter(|place| seen.insert(&place.location)).filter_map(|it| slips.at(it)).collect()
}

struct Slips<'a> {
    test: &'a Test,
    code: &'a dyn Code,
    program: &'a Program,
}

impl Slips<'_> {
    fn at(&self, place: &Place) -> Option<Warning> {
        let resolved = resolve(&place.location, place.span, self.code).ok()?;
        let is_initialised = || {
            self.test.initial.iter().any(|entry| {
                resolve(&entry.location, entry.span, self.code).is_ok_and(|it| it == resolved)
            })
        };
        let warning = match (&resolved, &place.location) {
            (Resolved::Register(thread, register), Location::Register(_, spelling)) => {
                self.unset_register(*thread, &register.name, spelling)
            }
            (Resolved::Memory(name), _) => self.untouched_location(name),
            _ => None,
        };
        warning.filter(|_| !is_initialised()).map(|warning| warning.at(place.span))
    }

    fn unset_register(&self, thread: ThreadId, name: &str, spelling: &str) -> Option<Warning> {
        let is_set = |thread| self.registers_set_by(thread).any(|set| set == name);
        if is_set(thread)
            || self.code.home(thread, name).is_some()
            || self.code.lanes(name).is_some()
            || self.may_be_skipped(thread, name)
        {
            return None;
        }
        let message = format!("P{} never sets `{spelling}`, so it keeps its first value", thread.0);
        let warning = Warning::new(WarningKind::Test, message);
        let mut set: Vec<&str> = self.registers_set_by(thread).collect();
        set.retain(|name| name.starts_with(|it: char| it.is_alphabetic() || it == '$'));
        set.sort_unstable();
        set.dedup();
        Some(match (0..self.code.thread_count()).map(ThreadId).find(|&other| is_set(other)) {
            Some(other) if set.is_empty() => warning.note(format!("P{} sets it", other.0)),
            _ if set.is_empty() => warning,
            _ => warning.note(format!("it sets {}", set.join(", "))),
        })
    }

    fn registers_set_by(&self, thread: ThreadId) -> impl Iterator<Item = &str> {
        let program = self.program;
        program.event_ids().filter_map(move |id| match program.event(id).kind {
            Kind::RegisterWrite(register) if program.thread_of(id) == Some(thread) => {
                Some(&*program.registers[register.index()])
            }
            _ => None,
        })
    }

    /// Whether the thread's text has the register where it might be set. A test may well be about
    /// an instruction that never runs, and that has no events. `int r0;` sets nothing.
    fn may_be_skipped(&self, thread: ThreadId, name: &str) -> bool {
        let is_separator = |it: char| !it.is_alphanumeric() && !"_$;".contains(it);
        let lines = self.code.hashed_lines().get(thread.index()).into_iter().flatten();
        let mut words = lines.flat_map(|line| line.split(is_separator));
        words.any(|word| self.code.register(word).is_some_and(|register| register.name == name))
    }

    fn untouched_location(&self, name: &str) -> Option<Warning> {
        let in_code = self.code.locations().iter().map(|it| &*self.program.symbols[it.index()]);
        let values = self.test.initial.iter().flat_map(|entry| match &entry.value {
            Constant::Array(elements) => elements,
            single => std::slice::from_ref(single),
        });
        let pointed_to = values.filter_map(|value| match value {
            Constant::Address { name, .. } | Constant::Tagged { name, .. } => Some(&**name),
            Constant::System(place) | Constant::Descriptor(Some(place), _) => {
                place.variable().map(String::as_str)
            }
            _ => None,
        });
        let reachable: Vec<&str> = in_code.chain(pointed_to).collect();
        (!reachable.contains(&name)).then(|| {
            let message = format!("no thread touches `{name}`, so it stays 0");
            let warning = Warning::new(WarningKind::Test, message);
            match self.thread_that_sets(name) {
                Some(ThreadId(thread)) => {
                    warning.note(format!("a register needs its thread, as in `{thread}:{name}`"))
                }
                None => warning.suggest(name, reachable),
            }
        })
    }

    fn thread_that_sets(&self, spelling: &str) -> Option<ThreadId> {
        let register = self.code.register(spelling)?;
        let mut threads = (0..self.code.thread_count()).map(ThreadId);
        threads.find(|&thread| self.registers_set_by(thread).any(|set| set == register.name))
    }
}
