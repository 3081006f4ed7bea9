//! Work on several threads, with results in the order of the inputs.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::source::{Error, Result, with_large_stack};

/// How many results a thread may hold ready while an earlier input is still being worked on.
/// This bounds memory, however long the batch.
const LEAD_PER_THREAD: usize = 256;

/// The inputs, and the queue in which each of them books a place for its result.
struct Dispatcher<I, R> {
    inputs: I,
    places: SyncSender<Receiver<R>>,
}

/// `inputs.map(work)` on `threads` threads. Dropping the result does not wait for them.
pub(super) fn map_in_order<I, R>(
    inputs: I,
    threads: usize,
    work: impl Fn(I::Item) -> R + Send + Sync + 'static,
) -> Result<impl Iterator<Item = R>>
where
    I: Iterator + Send + 'static,
    R: Send + 'static,
{
    let (places, queue) = mpsc::sync_channel(threads * LEAD_PER_THREAD);
    let shared = Arc::new((Mutex::new(Dispatcher { inputs, places }), work));
    for _ in 0..threads {
        let shared = Arc::clone(&shared);
        let worker = move || {
            let (dispatcher, work) = &*shared;
            while let Some((input, place)) = Dispatcher::take(dispatcher) {
                // Nobody listens once the batch has been stopped.
                let _ = place.send(work(input));
            }
        };
        thread::Builder::new()
            .spawn(|| with_large_stack(worker))
            .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
    }
    Ok(queue.into_iter().map(|place| place.recv().expect("a worker gave no result")))
}

impl<I: Iterator, R> Dispatcher<I, R> {
    fn take(dispatcher: &Mutex<Self>) -> Option<(I::Item, SyncSender<R>)> {
        let mut dispatcher = dispatcher.lock().ok()?;
        let input = dispatcher.inputs.next()?;
        let (place, result) = mpsc::sync_channel(1);
        dispatcher.places.send(result).ok()?;
        Some((input, place))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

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
        assert!(results.unwrap().eq(0..2000));
    }

    #[test]
    fn an_endless_input_is_consumed_on_demand() {
        let squares: Vec<u64> = map_in_order(1.., 3, |n: u64| n * n).unwrap().take(3).collect();
        assert_eq!(squares, [1, 4, 9]);
    }
}
