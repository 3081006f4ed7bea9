//! Work on several threads, with results in the order of the inputs.
//!
//! Waking a thread takes about as long as a small test. So results are handed over in runs: when
//! many are ready, or else after a moment.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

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
}

/// Counts a thread as a worker until it ends, even by a panic.
struct Worker<R>(Arc<Queue<R>>);

/// `inputs.map(work)` on `threads` threads, in runs. Dropping the result does not wait for them.
pub(super) fn map_in_order<I, R>(
    inputs: I,
    threads: usize,
    work: impl Fn(I::Item) -> R + Send + Sync + 'static,
) -> Result<impl Iterator<Item = Vec<R>>>
where
    I: Iterator + Send + 'static,
    R: Send + 'static,
{
    let queue = Arc::new(Queue {
        state: Mutex::new(State { places: VecDeque::new(), delivered: 0, workers: threads }),
        capacity: threads * LEAD_PER_THREAD,
        has_results: Condvar::new(),
        has_room: Condvar::new(),
    });
    let shared = Arc::new((Mutex::new(inputs.fuse()), work));
    for _ in 0..threads {
        let (worker, shared) = (Worker(Arc::clone(&queue)), Arc::clone(&shared));
        thread::Builder::new()
            .spawn(move || with_large_stack(|| worker.run(&shared.0, &shared.1)))
            .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
    }
    Ok(std::iter::from_fn(move || queue.next_run()))
}

impl<R> Worker<R> {
    fn run<I: Iterator>(&self, inputs: &Mutex<I>, work: impl Fn(I::Item) -> R) {
        let take = || {
            let mut inputs = inputs.lock().ok()?;
            Some((inputs.next()?, self.0.book()))
        };
        while let Some((input, number)) = take() {
            self.0.fill(number, work(input));
        }
    }
}

impl<R> Drop for Worker<R> {
    fn drop(&mut self) {
        self.0.state().workers -= 1;
        self.0.has_results.notify_one();
    }
}

impl<R> Queue<R> {
    fn state(&self) -> MutexGuard<'_, State<R>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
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
        if state.places.len() >= RUN_LENGTH && state.places[0].is_some() {
            self.has_results.notify_one();
        }
    }

    fn next_run(&self) -> Option<Vec<R>> {
        let mut state = self.state();
        loop {
            if state.workers > 0 && (state.places.len() < RUN_LENGTH || state.places[0].is_none()) {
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

    #[test]
    fn results_keep_their_order_when_a_later_one_is_ready_first() {
        // Input 0 cannot end before the other thread has finished input 1 and taken input 2.
        let meeting = Barrier::new(2);
        let results = map_in_order(0..2000, 2, move |input| {
            if input == 0 || input == 2 {
                meeting.wait();
            }
            input
        });
        assert!(results.unwrap().flatten().eq(0..2000));
    }

    #[test]
    fn an_endless_input_is_consumed_on_demand() {
        let squares = map_in_order(1.., 3, |n: u64| n * n).unwrap().flatten();
        assert!(squares.take(3).eq([1, 4, 9]));
    }

    #[test]
    fn a_result_does_not_wait_for_the_next_input() {
        let (sender, inputs) = mpsc::channel();
        let mut runs = map_in_order(inputs.into_iter(), 1, |n: u8| n + 1).unwrap();
        sender.send(1).unwrap();
        assert_eq!(runs.next(), Some(vec![2]));
        drop(sender);
        assert_eq!(runs.next(), None);
    }
}
