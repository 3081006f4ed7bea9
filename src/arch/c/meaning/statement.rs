//! Statements, and the control flow between them.

use super::expression::Evaluator;
use super::fragment::Fragment;
use super::kernel::lock_event;
use super::{Dialect, marks};
use crate::arch::c::tree::{Action, Expr, Statement, Thread};
use crate::program::{Builder, EventId, Instruction, Kind, Operator, Path, Port, ThreadId, Value};
use crate::source::{Result, Span};

/// Builds the current thread, and joins its paths.
pub(in crate::arch::c) fn run(
    builder: &mut Builder,
    code: &Thread,
    thread: ThreadId,
    dialect: Dialect,
) -> Result<()> {
    // No C variable can have this name.
    let statement_counter = code.draws_srcu_index.then(|| builder.register("#statement"));
    let evaluator = Evaluator { dialect, thread, statement_counter };
    let mut runner = Runner { evaluator, ended: Vec::new() };
    let mut flow = Flow::GoesOn;
    for statement in &code.statements {
        if flow == Flow::GoesOn {
            flow = runner.statement(builder, statement, Flow::Ends)?;
        }
    }
    runner.ended.extend(flow.path(builder));
    builder.resume(runner.ended);
    Ok(())
}

struct Runner {
    evaluator: Evaluator,
    /// The paths that a loop's cut-off has ended.
    ended: Vec<Path>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    GoesOn,
    Ends,
}

impl Flow {
    fn join(builder: &mut Builder, paths: Vec<Path>) -> Self {
        if paths.is_empty() {
            return Flow::Ends;
        }
        builder.resume(paths);
        Flow::GoesOn
    }

    fn path(self, builder: &mut Builder) -> Option<Path> {
        (self == Flow::GoesOn).then(|| builder.suspend())
    }
}

impl Runner {
    /// `at_cut_off` is what becomes of the thread if the statement is a loop that runs too long.
    /// As in herd7, it goes on if the loop is within braces or within another loop.
    fn statement(
        &mut self,
        builder: &mut Builder,
        statement: &Statement,
        at_cut_off: Flow,
    ) -> Result<Flow> {
        self.begin(builder, statement.span)?;
        let evaluator = &self.evaluator;
        match &statement.action {
            Action::Block(statements) => {
                for statement in statements {
                    self.statement(builder, statement, Flow::GoesOn)?;
                }
            }
            Action::If(condition, then, otherwise) => {
                return self.conditional(
                    builder,
                    condition,
                    then,
                    otherwise.as_deref(),
                    at_cut_off,
                );
            }
            Action::While(condition, body) => {
                return self.repeat(builder, condition, body, at_cut_off);
            }
            Action::Discard(expr) => {
                evaluator.value(builder, expr, Port::Data)?;
            }
            Action::Assign(name, expr) => {
                let value = evaluator.value(builder, expr, Port::Data)?;
                let register = builder.register(name);
                builder.write_register(register, value);
            }
            Action::Store { address, value, annotation } => {
                let address = evaluator.value(builder, address, Port::Address)?;
                let value = evaluator.value(builder, value, Port::Data)?;
                builder.store(address, value, marks::access(annotation));
            }
            Action::Fence(annotation) => {
                builder.event(Kind::Fence, &[], marks::fence(annotation));
            }
            Action::LockMutex(mutex) => {
                let mutex = evaluator.value(builder, mutex, Port::Address)?;
                lock_event(builder, mutex, &["LK", "LS"]);
            }
            Action::UnlockMutex(mutex) => {
                let mutex = evaluator.value(builder, mutex, Port::Address)?;
                lock_event(builder, mutex, &["UL"]);
            }
        }
        Ok(Flow::GoesOn)
    }

    fn conditional(
        &mut self,
        builder: &mut Builder,
        condition: &Expr,
        then: &Statement,
        otherwise: Option<&Statement>,
        at_cut_off: Flow,
    ) -> Result<Flow> {
        let condition = self.condition(builder, condition, &mut Vec::new())?;
        let mut ends = Vec::new();
        for (path, body) in builder.branch(condition).into_iter().zip([Some(then), otherwise]) {
            let (Some(path), Some(body)) = (path.as_ref(), body) else {
                ends.extend(path);
                continue;
            };
            builder.resume(vec![path.clone()]);
            // herd7 skips a number before either body.
            self.count_statement(builder);
            let flow = builder
                .controlled_by(condition, |builder| self.statement(builder, body, at_cut_off))?;
            ends.extend(flow.path(builder));
        }
        Ok(Flow::join(builder, ends))
    }

    /// Each test of the condition controls the rest of the loop, but nothing after it.
    fn repeat(
        &mut self,
        builder: &mut Builder,
        condition: &Expr,
        body: &Statement,
        at_cut_off: Flow,
    ) -> Result<Flow> {
        let span = builder.span();
        let (mut exits, mut tested) = (Vec::new(), Vec::new());
        let mut holds = builder.int(1);
        for round in 0.. {
            holds = builder
                .controlled_by(holds, |builder| self.condition(builder, condition, &mut tested))?;
            let [again, exit] = builder.branch(holds);
            exits.extend(exit);
            let Some(again) = again else { break };
            builder.resume(vec![again]);
            if round == self.evaluator.dialect.unroll {
                builder.cut_off("While");
                let paths = if at_cut_off == Flow::Ends { &mut self.ended } else { &mut exits };
                paths.push(builder.suspend());
                break;
            }
            builder.controlled_by(holds, |builder| self.statement(builder, body, Flow::GoesOn))?;
            self.begin(builder, span)?;
        }
        Ok(Flow::join(builder, exits))
    }

    /// Whether `expr` is true. Its events are added to `tested`, and the result flows from all those.
    fn condition(
        &self,
        builder: &mut Builder,
        expr: &Expr,
        tested: &mut Vec<EventId>,
    ) -> Result<Value> {
        let fragment = Fragment::begin(builder);
        let mut holds = self.evaluator.value(builder, expr, Port::Address)?;
        if !matches!(expr, Expr::Binary(operator, ..) if operator.compares()) {
            holds = builder.apply_int(Operator::NotEqual, holds, 0);
        }
        tested.extend(fragment.events(builder));
        Ok(builder.produced_by(holds, tested))
    }

    fn begin(&self, builder: &mut Builder, span: Span) -> Result<()> {
        builder.begin_instruction(Instruction { span, ..Instruction::default() })?;
        self.count_statement(builder);
        Ok(())
    }

    fn count_statement(&self, builder: &mut Builder) {
        if let Some(counter) = self.evaluator.statement_counter {
            let next = builder.apply_int(Operator::Add, builder.peek(counter), 1);
            builder.poke(counter, next);
        }
    }
}
