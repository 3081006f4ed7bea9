//! Where control goes after an instruction.

use super::Target;
use crate::program::{Builder, Operator, Path, Scalar, Value};
use crate::source::Result;

#[derive(Clone, Debug)]
pub(in crate::arch) enum Flow {
    Next,
    Jump(Target),
    /// To the target if the value is not zero, else to the next instruction.
    Branch(Value, Target),
    /// Like `Branch`, and a value that only justifies itself is 1 on one way and 0 on the other.
    PinningBranch(Value, Target),
    /// A conditional jump that herd7 sees to be taken while it builds the thread. Unlike any other
    /// backward jump, it does not count as an unrolling.
    StaticJump(Target),
    /// To the one that the value equals, of the labels that the test takes the address of.
    Indirect(Value),
    /// To an address that herd7 knows while it builds the thread, such as a return address.
    StaticIndirect(Value),
    /// To the caller whose return address this is. Without a caller, it is 0.
    Return(Value),
    /// Ends the thread.
    Exit,
    /// The instruction has not completed: to the thread's handler.
    Fault,
    /// It has, and calls the handler.
    SystemCall,
    /// From the handler to an address.
    ExceptionReturn(Value),
    /// The instruction has ended its path in several, of which one at most goes on to the next.
    Several(Vec<(Path, Flow)>),
}

impl Flow {
    /// Runs `arm(true)` where `condition` is not zero, and `arm(false)` where it is.
    pub fn branch(
        builder: &mut Builder,
        condition: Value,
        arm: impl FnMut(&mut Builder, bool) -> Result<Flow>,
    ) -> Result<Flow> {
        let paths = builder.branch(condition);
        Self::on_paths(builder, paths, arm)
    }

    /// Runs `arm(true)` and `arm(false)` as alternatives.
    pub fn either(
        builder: &mut Builder,
        arm: impl FnMut(&mut Builder, bool) -> Result<Flow>,
    ) -> Result<Flow> {
        let paths = builder.fork().map(Some);
        Self::on_paths(builder, paths, arm)
    }

    /// Runs `arm` with the index of the candidate that `value` equals, or else with their number.
    pub fn cases(
        builder: &mut Builder,
        value: Value,
        candidates: &[Scalar],
        mut arm: impl FnMut(&mut Builder, usize) -> Result<Flow>,
    ) -> Result<Flow> {
        let mut ends = Vec::new();
        for index in 0..=candidates.len() {
            let [this, others] = match candidates.get(index) {
                Some(&candidate) => {
                    let candidate = builder.constant(candidate);
                    let is_this = builder.apply(Operator::Equal, value, candidate);
                    builder.branch(is_this)
                }
                None => [Some(builder.suspend()), None],
            };
            if let Some(path) = this {
                builder.resume(vec![path]);
                let flow = arm(builder, index)?;
                ends.push((builder.suspend(), flow));
            }
            let Some(path) = others else { break };
            builder.resume(vec![path]);
        }
        Ok(Self::gather(builder, ends))
    }

    /// Goes on with the instruction, on the path that has not left it.
    pub fn then(
        self,
        builder: &mut Builder,
        rest: impl FnOnce(&mut Builder) -> Result<Flow>,
    ) -> Result<Flow> {
        let Flow::Several(mut ends) = self else {
            return if matches!(self, Flow::Next) { rest(builder) } else { Ok(self) };
        };
        if let Some(going_on) = ends.iter().position(|end| matches!(end.1, Flow::Next)) {
            builder.resume(vec![ends.remove(going_on).0]);
            let flow = rest(builder)?;
            ends.push((builder.suspend(), flow));
        }
        Ok(Self::gather(builder, ends))
    }

    /// Joins the paths that go on to the next instruction.
    pub fn gather(builder: &mut Builder, ends: Vec<(Path, Flow)>) -> Flow {
        let flattened = ends.into_iter().flat_map(|(path, flow)| match flow {
            Flow::Several(inner) => inner,
            flow => vec![(path, flow)],
        });
        let (going_on, mut ends): (Vec<_>, Vec<_>) =
            flattened.partition(|end| matches!(end.1, Flow::Next));
        if !going_on.is_empty() {
            builder.resume(going_on.into_iter().map(|end| end.0).collect());
            if ends.is_empty() {
                return Flow::Next;
            }
            ends.push((builder.suspend(), Flow::Next));
        }
        Flow::Several(ends)
    }

    fn on_paths(
        builder: &mut Builder,
        paths: [Option<Path>; 2],
        mut arm: impl FnMut(&mut Builder, bool) -> Result<Flow>,
    ) -> Result<Flow> {
        let mut ends = Vec::new();
        for (path, is_first) in paths.into_iter().zip([true, false]) {
            let Some(path) = path else { continue };
            builder.resume(vec![path]);
            let flow = arm(builder, is_first)?;
            ends.push((builder.suspend(), flow));
        }
        Ok(Self::gather(builder, ends))
    }
}
