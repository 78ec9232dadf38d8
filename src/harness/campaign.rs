//! Numbered trials on several threads, whose results are recorded in order.
//!
//! A trial depends only on its number. Workers take the numbers in turn, and a result that comes
//! early waits for those before it, so a campaign finds the same on any number of threads.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::interrupt::Interrupt;

const STACK_BYTES: usize = 32 << 20;

/// Which trials to make, on how many threads, and until when.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub numbers: Range<u64>,
    pub shard: Shard,
    pub jobs: usize,
    /// No trial but the first is started after this; those under way are finished and recorded.
    pub deadline: Option<Instant>,
    /// Once this is due nothing more is recorded, since a trial that was cut short proves nothing.
    pub interrupt: Interrupt,
}

/// Every `count`th trial, from trial `index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };
}

/// Why a campaign ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending<B> {
    /// Every trial was recorded.
    Done,
    /// The recorder broke off with this value.
    Stopped(B),
    Deadline,
    Interrupted,
}

/// The number of threads that the machine can run at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZero::get)
}

impl Schedule {
    /// All of these trials, on one thread.
    pub fn new(numbers: Range<u64>) -> Schedule {
        let interrupt = Interrupt::default();
        Schedule { numbers, shard: Shard::WHOLE, jobs: 1, deadline: None, interrupt }
    }

    /// How many trials this shard has.
    pub fn size(&self) -> u64 {
        let all = self.numbers.end.saturating_sub(self.numbers.start);
        all.saturating_sub(self.shard.index - 1).div_ceil(self.shard.count)
    }

    /// The number of this shard's trial at `position`, if it has so many.
    fn number(&self, position: u64) -> Option<u64> {
        let skipped = position.checked_mul(self.shard.count)?.checked_add(self.shard.index - 1)?;
        self.numbers.start.checked_add(skipped).filter(|number| self.numbers.contains(number))
    }

    /// Makes each `trial`, and gives its number and result to `record` in the order of the numbers.
    pub fn run<T: Send, B: Send>(
        &self,
        trial: impl Fn(u64) -> T + Sync,
        record: impl FnMut(u64, T) -> ControlFlow<B> + Send,
    ) -> Ending<B> {
        let queue = Queue { started: 0, recorded: 0, waiting: BTreeMap::new(), record, stop: None };
        let queue = Mutex::new(queue);
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let work = || {
            let mut next = lock().start(self);
            while let Some((position, number)) = next {
                let result = trial(number);
                let mut queue = lock();
                queue.finish(self, position, number, result);
                next = queue.start(self);
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..self.jobs {
                // A thread that cannot be had only makes the campaign slower.
                let _ =
                    std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
            }
            work();
        });
        let queue = queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        match queue.stop {
            Some(reason) => Ending::Stopped(reason),
            None if queue.recorded == self.size() => Ending::Done,
            None if self.interrupt.is_due() => Ending::Interrupted,
            None => Ending::Deadline,
        }
    }
}

/// What the workers share.
struct Queue<T, B, R> {
    started: u64,
    recorded: u64,
    /// The trials that finished before an earlier one did, by position, with their numbers.
    waiting: BTreeMap<u64, (u64, T)>,
    record: R,
    stop: Option<B>,
}

impl<T, B, R: FnMut(u64, T) -> ControlFlow<B>> Queue<T, B, R> {
    fn goes_on(&self, schedule: &Schedule) -> bool {
        self.stop.is_none() && !schedule.interrupt.is_due()
    }

    /// The position and the number of the next trial.
    fn start(&mut self, schedule: &Schedule) -> Option<(u64, u64)> {
        let position = self.started;
        let is_late = position > 0 && schedule.deadline.is_some_and(|end| Instant::now() >= end);
        let number = schedule.number(position).filter(|_| self.goes_on(schedule) && !is_late)?;
        self.started += 1;
        Some((position, number))
    }

    fn finish(&mut self, schedule: &Schedule, position: u64, number: u64, result: T) {
        self.waiting.insert(position, (number, result));
        while self.goes_on(schedule)
            && let Some((number, result)) = self.waiting.remove(&self.recorded)
        {
            self.recorded += 1;
            self.stop = (self.record)(number, result).break_value();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers that are recorded up to `last`, and why the campaign ended.
    fn recorded(schedule: &Schedule, last: u64) -> (Vec<u64>, Ending<()>) {
        let mut numbers = Vec::new();
        let ending = schedule.run(
            |number| number * number,
            |number, square| {
                assert_eq!(square, number * number);
                numbers.push(number);
                if number == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        (numbers, ending)
    }

    #[test]
    fn results_come_in_order_on_any_number_of_threads() {
        for jobs in [1, 4] {
            let schedule = Schedule { jobs, ..Schedule::new(1..500) };
            assert_eq!(recorded(&schedule, 0), (Vec::from_iter(1..500), Ending::Done));
            assert_eq!(recorded(&schedule, 70), (Vec::from_iter(1..=70), Ending::Stopped(())));
        }
    }

    #[test]
    fn shards_partition_the_numbers() {
        let mut numbers = Vec::new();
        for index in 1..=12 {
            let shard = Schedule { shard: Shard { index, count: 12 }, ..Schedule::new(1..11) };
            let (own, _) = recorded(&shard, 0);
            assert_eq!(own.len() as u64, shard.size());
            numbers.extend(own);
        }
        assert_eq!(numbers, Vec::from_iter(1..=10));
    }

    #[test]
    fn a_deadline_lets_one_trial_finish_and_an_interrupt_none() {
        let late = Schedule { deadline: Some(Instant::now()), ..Schedule::new(1..9) };
        assert_eq!(recorded(&late, 0), (vec![1], Ending::Deadline));
        let interrupted = Schedule { interrupt: Interrupt::new(), ..Schedule::new(1..9) };
        interrupted.interrupt.raise();
        assert_eq!(recorded(&interrupted, 0), (vec![], Ending::Interrupted));
    }
}
