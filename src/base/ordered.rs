//! Works on batches of items in parallel, and delivers the results in the items' order.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use super::{cores, spawn_beside};

/// The number of items in a batch. Most items take only microseconds.
const BATCH: usize = 32;

const MAX_THREADS: usize = 8;

/// As [`for_each_in_parallel`], for items so small that `work` should take many at once.
pub fn for_each_batch_in_parallel<T, U: Send>(
    mut items: impl Iterator<Item = T> + Send,
    work: impl Fn(Vec<T>) -> U + Sync,
    deliver: impl FnMut(U) -> bool,
) {
    for_each_in_parallel(std::iter::from_fn(move || next_batch(&mut items)), work, deliver);
}

/// Runs `work` on all cores, and passes its results to `deliver` in order until that returns false.
/// Only a few results per thread are ever waiting, so memory is bounded however slow the reader is.
pub fn for_each_in_parallel<T, U: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> U + Sync,
    mut deliver: impl FnMut(U) -> bool,
) {
    let threads = cores().min(MAX_THREADS);
    let items = Mutex::new(items);
    // A worker takes a batch and queues the channel for its result under one lock, which keeps the order.
    let take = |queue: &SyncSender<Receiver<U>>| {
        let mut items = items.lock().ok()?;
        let batch = items.next()?;
        let (sender, receiver) = sync_channel(1);
        queue.send(receiver).is_ok().then_some((batch, sender))
    };
    let open = thread::scope(|scope| {
        let (queue, places) = sync_channel(4 * threads);
        for started in 0..if threads > 1 { threads } else { 0 } {
            let (queue, take, work) = (queue.clone(), &take, &work);
            let worker = move || {
                while let Some((batch, place)) = take(&queue) {
                    let _ = place.send(work(batch));
                }
            };
            // The last worker shares this thread's CPU, since this thread mostly waits. If no thread starts,
            // the work is done below.
            let _ = match started + 1 < threads {
                true => spawn_beside(scope, worker),
                false => thread::Builder::new().spawn_scoped(scope, worker),
            };
        }
        drop(queue);
        places.into_iter().flat_map(|place| place.recv()).all(&mut deliver)
    });
    if open && let Ok(items) = items.into_inner() {
        items.map(work).all(deliver);
    }
}

pub fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    if items.len() <= BATCH {
        return items.into_iter().map(work).collect();
    }
    let mut results = Vec::with_capacity(items.len());
    let work = |batch: Vec<T>| Vec::from_iter(batch.into_iter().map(&work));
    for_each_batch_in_parallel(items.into_iter(), work, |batch| {
        results.extend(batch);
        true
    });
    results
}

/// As [`map`], but on this thread alone unless the work is `large`.
pub fn map_if<T: Send, U: Send>(large: bool, items: Vec<T>, work: impl Fn(T) -> U + Sync) -> Vec<U> {
    if large { map(items, work) } else { items.into_iter().map(work).collect() }
}

fn next_batch<T>(items: &mut impl Iterator<Item = T>) -> Option<Vec<T>> {
    Some(items.take(BATCH).collect::<Vec<T>>()).filter(|batch| !batch.is_empty())
}
