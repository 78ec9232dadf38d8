//! How far a campaign has come, on standard error: a bar on a terminal, and else a line now and then.

use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::document::{count, grouped};

const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub struct Progress {
    bar: ProgressBar,
    next_line: Duration,
}

impl Progress {
    pub fn new(total: Option<u64>) -> Progress {
        let (bar, template) = match total {
            Some(total) => (
                ProgressBar::new(total),
                "[{bar:30}] {human_pos} of {human_len} programs, {eta} left  {msg}",
            ),
            None => (ProgressBar::no_length(), "{human_pos} programs in {elapsed}  {msg}"),
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        Progress { bar: bar.with_style(style.progress_chars("=> ")), next_line: LOG_INTERVAL }
    }

    pub fn show(&mut self, programs: u64, failures: usize) {
        self.bar.set_position(programs);
        if failures > 0 {
            self.bar.set_message(count(failures, "failure"));
        }
        let elapsed = self.bar.elapsed();
        if self.bar.is_hidden() && elapsed >= self.next_line {
            self.next_line = elapsed + LOG_INTERVAL;
            let total = self
                .bar
                .length()
                .map(|total| format!(" of {}", grouped(total)))
                .unwrap_or_default();
            let (seconds, failures) = (elapsed.as_secs(), count(failures, "distinct failure"));
            // A log that cannot be written is no reason to stop.
            let _ = writeln!(
                std::io::stderr(),
                "{seconds} s: {}{total} programs, {failures}",
                grouped(programs)
            );
        }
    }

    pub fn finish(self) {
        self.bar.finish_and_clear();
    }
}
