//! Runs a thread's code on the builder, following its jumps.
//!
//! As in herd7, each path counts its backward jumps to each target, and is cut off when a count
//! passes the unrolling limit. Paths that reach one instruction with the same counts have the same
//! future, so they are joined. Every step leads to a greater [`Point`], so taking the least pending
//! point first finds all its paths there. The builder's limit on instructions ends any other loop.

use std::collections::BTreeMap;

use super::exceptions::Mode;
use super::labels::{Part, Position};
use super::listing::Listing;
use super::{Flow, Target};
use crate::program::{Builder, Operator, Path, Scalar, ThreadId, Value};
use crate::source::{Error, Result};

/// A position in the unrolled code.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    /// No jump leads from here to an instruction before this one. When it advances, the loops so
    /// far are over, and their counts are forgotten.
    pub horizon: usize,
    /// All jumps so far that did not go forward, counted or not.
    pub laps: u32,
    pub counts: BTreeMap<Position, u32>,
    pub position: Position,
    pub mode: Mode,
}

/// Whether a backward jump is an unrolling.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counted {
    Yes,
    No,
}

pub(super) struct Runner<'a, 'test> {
    pub listing: &'a Listing<'test>,
    pub builder: &'a mut Builder,
    pub thread: ThreadId,
    pending: BTreeMap<Point, Vec<Path>>,
    ended: Vec<Path>,
}

pub(super) fn run(listing: &Listing, thread: ThreadId, builder: &mut Builder) -> Result<()> {
    let start = Point {
        horizon: 0,
        laps: 0,
        counts: BTreeMap::new(),
        position: Position::start(thread),
        mode: Mode::Normal,
    };
    let mut runner =
        Runner { listing, builder, thread, pending: BTreeMap::new(), ended: Vec::new() };
    runner.run_from(start)?;
    while let Some((point, paths)) = runner.pending.pop_first() {
        runner.builder.resume(paths);
        runner.run_from(point)?;
    }
    runner.builder.resume(runner.ended);
    Ok(())
}

impl Runner<'_, '_> {
    /// Runs the current path until it jumps, ends, or may meet another.
    fn run_from(&mut self, mut point: Point) -> Result<()> {
        let lines = self.listing.lines(point.position).unwrap_or_default();
        while let Some(line) = lines.get(point.position.index) {
            self.builder.begin_instruction(line.instance.clone())?;
            match (line.instruction.meaning)(self.builder)? {
                Flow::Next => point = self.next(point),
                flow => return self.follow(flow, point),
            }
            if self.pending.first_key_value().is_some_and(|(first, _)| *first <= point) {
                self.wait_at(point);
                return Ok(());
            }
        }
        self.end_path();
        Ok(())
    }

    fn follow(&mut self, flow: Flow, from: Point) -> Result<()> {
        match flow {
            Flow::Next => self.wait_at(self.next(from)),
            Flow::Exit => self.end_path(),
            Flow::Fault => self.take_exception(from, false),
            Flow::SystemCall => self.take_exception(from, true),
            Flow::ExceptionReturn(address) => self.return_from_exception(from, address),
            Flow::Several(ends) => {
                for (path, flow) in ends {
                    self.builder.resume(vec![path]);
                    self.follow(flow, from.clone())?;
                }
            }
            Flow::Jump(target) => self.jump(&from, target.position, Counted::Yes),
            Flow::StaticJump(target) => self.jump(&from, target.position, Counted::No),
            Flow::Branch(condition, target) => self.branch(from, condition, target, None),
            Flow::PinningBranch(value, target) => self.branch(from, value, target, Some([1, 0])),
            Flow::Indirect(address) => return self.jump_to_any(&from, address, &[]),
            Flow::StaticIndirect(address) => match self.builder.known(address) {
                Some(known) => self.jump(&from, self.listing.pointed_to(known), Counted::Yes),
                None => return self.jump_to_any(&from, address, &self.listing.return_addresses),
            },
            Flow::Return(address) => return self.return_to(from, address),
        }
        Ok(())
    }

    /// Compiled functions end with a return to their caller, which the test leaves out.
    fn return_to(&mut self, from: Point, address: Value) -> Result<()> {
        let Listing { exported, return_addresses, context, .. } = self.listing;
        let is_compiled = context.variants.has("telechat");
        let [called, outermost] =
            match return_addresses.is_empty() && (is_compiled || exported.is_empty()) {
                true => [None, Some(self.builder.suspend())],
                false => self.builder.branch(address),
            };
        if let Some(path) = outermost {
            self.builder.resume(vec![path]);
            if !is_compiled {
                let refusal = Error::not_modelled("this return has no caller to return to")
                    .or_at(self.builder.span())
                    .note("with `-variant telechat` it ends the thread");
                if called.is_none() {
                    return Err(refusal);
                }
                self.builder.fail(refusal);
            }
            self.end_path();
        }
        let Some(path) = called else { return Ok(()) };
        self.builder.resume(vec![path]);
        self.follow(Flow::StaticIndirect(address), from)
    }

    /// `assumed` has what an open condition is if the jump is taken, and if it is not.
    fn branch(&mut self, from: Point, condition: Value, target: Target, assumed: Option<[i64; 2]>) {
        for (side, path) in self.builder.branch(condition).into_iter().enumerate() {
            let Some(path) = path else { continue };
            self.builder.resume(vec![path]);
            if let Some(assumed) = assumed {
                let value = self.builder.int(assumed[side]);
                self.builder.pin_if_open(condition, value);
            }
            if side == 0 {
                self.jump(&from, target.position, Counted::Yes);
            } else {
                self.wait_at(self.next(from.clone()));
            }
        }
    }

    /// Tries the exported labels and `others`. As in herd7, any other address makes no execution.
    fn jump_to_any(&mut self, from: &Point, address: Value, others: &[Scalar]) -> Result<()> {
        let exported = &self.listing.exported;
        if exported.is_empty() && others.is_empty() {
            // Compiled functions end with a return to their caller, which the test leaves out.
            if !self.listing.context.variants.has("telechat") {
                return Err(Error::at(self.builder.span(), "this jump has no possible target")
                    .note("the targets of indirect jumps are the labels that are used as values"));
            }
            self.end_path();
            return Ok(());
        }
        if self.try_targets(from, address, others) {
            self.end_impossible_path();
        }
        Ok(())
    }

    /// Jumps if the address is an exported label or among `others`. Says whether a path is left.
    pub fn try_targets(&mut self, from: &Point, address: Value, others: &[Scalar]) -> bool {
        let exported = &self.listing.exported;
        for &candidate in exported.iter().chain(others.iter().filter(|it| !exported.contains(it))) {
            let value = self.builder.constant(candidate);
            let matches = self.builder.apply(Operator::Equal, address, value);
            let [taken, skipped] = self.builder.branch(matches);
            if let Some(path) = taken {
                self.builder.resume(vec![path]);
                self.jump(from, self.listing.pointed_to(candidate), Counted::Yes);
            }
            let Some(path) = skipped else { return false };
            self.builder.resume(vec![path]);
        }
        true
    }

    pub fn end_impossible_path(&mut self) {
        let never = self.builder.int(0);
        self.builder.assume(never);
        self.end_path();
    }

    pub fn jump(&mut self, from: &Point, to: Option<Position>, counted: Counted) {
        let length = |position| self.listing.lines(position).map(<[_]>::len);
        let Some(position) = to.filter(|to| Some(to.index) <= length(*to)) else {
            let span = self.builder.span();
            self.builder.fail(Error::at(span, "this jumps to an address that holds no code"));
            return self.end_path();
        };
        let mut point = self.moved(from.clone(), position);
        if point.horizon < from.horizon {
            let span = self.builder.span();
            let refusal = Error::not_modelled("a loop through a numeric address is not modelled");
            self.builder.fail(refusal.or_at(span));
            return self.end_path();
        }
        if position <= from.position {
            point.laps += 1;
            if counted == Counted::Yes && position.thread == self.thread {
                let count = point.counts.entry(position).or_default();
                *count += 1;
                if *count > self.listing.context.unroll {
                    return self.cut_off(position);
                }
            }
        }
        self.wait_at(point);
    }

    fn cut_off(&mut self, target: Position) {
        match self.listing.labels.first_at(target) {
            Some(label) => self.builder.cut_off(label.name),
            None => self.builder.cut_off(&format!("##{}", target.address(self.listing.spacing))),
        }
        self.end_path();
    }

    pub fn next(&self, point: Point) -> Point {
        let position = point.position.next();
        self.moved(point, position)
    }

    fn moved(&self, point: Point, position: Position) -> Point {
        match self.listing.horizon(position) {
            horizon if horizon == point.horizon || position.part == Part::Handler => {
                Point { position, ..point }
            }
            horizon => Point { horizon, laps: 0, counts: BTreeMap::new(), position, ..point },
        }
    }

    pub fn wait_at(&mut self, point: Point) {
        self.pending.entry(point).or_default().push(self.builder.suspend());
    }

    pub fn end_path(&mut self) {
        self.ended.push(self.builder.suspend());
    }
}
