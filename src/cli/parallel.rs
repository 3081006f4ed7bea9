//! Work on several threads, with results in the order of the inputs.
//!
//! Waking a thread takes about as long as a small test. So results are handed over in runs: when
//! many are ready, or else after a moment.

use std::collections::VecDeque;
use std::iter::Fuse;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::source::{Error, Result, with_large_stack};

/// How many results a thread may hold ready while an earlier input is still being worked on.
/// This bounds memory, however long the batch.
const LEAD_PER_THREAD: usize = 256;
const RUN_LENGTH: usize = 64;
const MOMENT: Duration = Duration::from_millis(10);

struct Queue<R> {
    state: Mutex<State<R>>,
    capacity: usize,
    has_results: Condvar,
    has_room: Condvar,
}

struct State<R> {
    /// A place for the result of each input that has been taken, from number `delivered` on.
    places: VecDeque<Option<R>>,
    delivered: usize,
    workers: usize,
    /// Whether the reader of the results has gone to sleep since it was last woken.
    is_awaited: bool,
}

/// Counts a thread as a worker until it ends, even by a panic.
struct Worker<R>(Arc<Queue<R>>);

/// Work in two steps. The code of either fits in a processor's cache, and that of both does not. So
/// it is quicker to prepare many small inputs, and then to finish them all.
pub(super) trait Work<Input>: Send + Sync + 'static {
    type Prepared: Send + 'static;
    type Finished: Send + 'static;

    fn prepare(&self, input: Input) -> Self::Prepared;
    fn finish(&self, prepared: Self::Prepared) -> Self::Finished;
}

/// What is still to be done.
struct Backlog<I: Iterator, W: Work<I::Item>> {
    inputs: Mutex<Fuse<I>>,
    /// Each with the number of its place. Any thread may finish one.
    prepared: Mutex<VecDeque<(usize, W::Prepared)>>,
    work: W,
    ahead: Duration,
}

/// Does the `work` for each input on `threads` threads, and gives the results in runs. A thread goes
/// on preparing inputs for the time `ahead`. Dropping the result does not wait for them.
pub(super) fn map_in_order<I: Iterator + Send + 'static, W: Work<I::Item>>(
    inputs: I,
    threads: usize,
    ahead: Duration,
    work: W,
) -> Result<impl Iterator<Item = Vec<W::Finished>>> {
    let queue = Arc::new(Queue {
        state: Mutex::new(State {
            places: VecDeque::new(),
            delivered: 0,
            workers: threads,
            is_awaited: false,
        }),
        capacity: threads * LEAD_PER_THREAD,
        has_results: Condvar::new(),
        has_room: Condvar::new(),
    });
    let (inputs, prepared) = (Mutex::new(inputs.fuse()), Mutex::default());
    let backlog = Arc::new(Backlog { inputs, prepared, work, ahead });
    for _ in 0..threads {
        let (worker, backlog) = (Worker(Arc::clone(&queue)), Arc::clone(&backlog));
        thread::Builder::new()
            .spawn(move || with_large_stack(|| backlog.work_off(&worker.0)))
            .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
    }
    Ok(std::iter::from_fn(move || queue.next_run()))
}

impl<I: Iterator, W: Work<I::Item>> Backlog<I, W> {
    fn work_off(&self, queue: &Queue<W::Finished>) {
        let mut has_more = true;
        while has_more {
            has_more = self.prepare_some(queue);
            for (number, next) in std::iter::from_fn(|| self.prepared().pop_front()) {
                queue.fill(number, self.work.finish(next));
            }
        }
    }

    /// Tells whether there was an input.
    fn prepare_some(&self, queue: &Queue<W::Finished>) -> bool {
        let take = |mut inputs: MutexGuard<Fuse<I>>| Some((inputs.next()?, queue.book()));
        let Some(first) = self.inputs.lock().ok().and_then(take) else { return false };
        let start = Instant::now();
        // It may take what is prepared here to make room, so nothing more is waited for.
        let at_hand = || {
            let inputs = (start.elapsed() < self.ahead).then(|| self.inputs.try_lock().ok())?;
            inputs.filter(|_| queue.is_half_empty()).and_then(take)
        };
        for (input, number) in [first].into_iter().chain(std::iter::from_fn(at_hand)) {
            let prepared = self.work.prepare(input);
            self.prepared().push_back((number, prepared));
        }
        true
    }

    fn prepared(&self) -> MutexGuard<'_, VecDeque<(usize, W::Prepared)>> {
        self.prepared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<R> Drop for Worker<R> {
    fn drop(&mut self) {
        self.0.state().workers -= 1;
        self.0.has_results.notify_one();
    }
}

impl<R> State<R> {
    /// Whether a whole run of results seems to be ready.
    fn has_run(&self) -> bool {
        [0, RUN_LENGTH - 1].iter().all(|&place| matches!(self.places.get(place), Some(Some(_))))
    }
}

impl<R> Queue<R> {
    fn state(&self) -> MutexGuard<'_, State<R>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Only then is input taken ahead, or a thread might wait for room while it could finish that.
    fn is_half_empty(&self) -> bool {
        self.state().places.len() < self.capacity / 2
    }

    /// Waits for room, and gives the number of the next place.
    fn book(&self) -> usize {
        let is_full = |state: &mut State<R>| state.places.len() >= self.capacity;
        let waited = self.has_room.wait_while(self.state(), is_full);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        state.places.push_back(None);
        state.delivered + state.places.len() - 1
    }

    fn fill(&self, number: usize, result: R) {
        let mut state = self.state();
        let place = number - state.delivered;
        state.places[place] = Some(result);
        if state.has_run() && std::mem::take(&mut state.is_awaited) {
            self.has_results.notify_one();
        }
    }

    fn next_run(&self) -> Option<Vec<R>> {
        let mut state = self.state();
        loop {
            if state.workers > 0 && !state.has_run() {
                state.is_awaited = true;
                let waited = self.has_results.wait_timeout(state, MOMENT);
                state = waited.unwrap_or_else(PoisonError::into_inner).0;
            }
            let ready = state.places.iter().take_while(|place| place.is_some()).count();
            if ready > 0 {
                state.delivered += ready;
                self.has_room.notify_all();
                return Some(state.places.drain(..ready).flatten().collect());
            }
            if state.workers == 0 {
                assert!(state.places.is_empty(), "a worker gave no result");
                return None;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Barrier, mpsc};

    use super::*;

    const AHEAD: Duration = Duration::from_secs(1);

    /// Only the second step does anything.
    impl<T: Send + 'static, F: Fn(T) -> T + Send + Sync + 'static> Work<T> for F {
        type Prepared = T;
        type Finished = T;

        fn prepare(&self, input: T) -> T {
            input
        }

        fn finish(&self, prepared: T) -> T {
            self(prepared)
        }
    }

    #[test]
    fn results_keep_their_order_when_a_later_one_is_ready_first() {
        // Input 0 cannot end before the other thread has finished input 1 and taken input 2.
        let meeting = Barrier::new(2);
        let results = map_in_order(0..2000, 2, AHEAD, move |input| {
            if input == 0 || input == 2 {
                meeting.wait();
            }
            input
        });
        assert!(results.unwrap().flatten().eq(0..2000));
    }

    #[test]
    fn the_last_inputs_are_shared_out_whoever_has_prepared_them() {
        let meeting = Barrier::new(3);
        let results = map_in_order(0..3, 3, AHEAD, move |input| {
            meeting.wait();
            input
        });
        assert!(results.unwrap().flatten().eq(0..3));
    }

    #[test]
    fn an_endless_input_is_consumed_on_demand() {
        let squares = map_in_order(1.., 3, AHEAD, |n: u64| n * n).unwrap().flatten();
        assert!(squares.take(3).eq([1, 4, 9]));
    }

    #[test]
    fn a_result_does_not_wait_for_the_next_input() {
        let (sender, inputs) = mpsc::channel();
        let mut runs = map_in_order(inputs.into_iter(), 1, Duration::ZERO, |n: u8| n + 1).unwrap();
        sender.send(1).unwrap();
        assert_eq!(runs.next(), Some(vec![2]));
        drop(sender);
        assert_eq!(runs.next(), None);
    }
}
