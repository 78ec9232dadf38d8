//! The wall time and peak memory of a command, run in a scratch folder.

use std::process::Command;
use std::time::Instant;

/// A command is repeated this often, or until it has taken so many seconds, and the best counts.
const REPEATS: usize = 5;
const PATIENCE: f64 = 8.0;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct Bench {
    folder: tempfile::TempDir,
}

pub struct Measured {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

impl Bench {
    pub fn new() -> Result<Bench> {
        Ok(Bench { folder: tempfile::tempdir()? })
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        Ok(std::fs::write(self.folder.path().join(name), text)?)
    }

    pub fn measure(&self, program: &str, arguments: &str) -> Result<Measured> {
        let start = Instant::now();
        let mut best = self.once(program, arguments)?;
        for _ in (1..REPEATS).take_while(|_| start.elapsed().as_secs_f64() < PATIENCE) {
            let again = self.once(program, arguments)?;
            best = if again.seconds < best.seconds { again } else { best };
        }
        Ok(best)
    }

    pub fn once(&self, program: &str, arguments: &str) -> Result<Measured> {
        let mut command = Command::new("time");
        command.args(["--format=%M", "--output=peak", program]).args(arguments.split_whitespace());
        // Frama-C looks for files under `PWD`.
        command.current_dir(self.folder.path()).env("PWD", self.folder.path());
        let start = Instant::now();
        let done = command.output();
        let seconds = start.elapsed().as_secs_f64();
        let done = done.map_err(|error| format!("cannot start GNU time: {error}"))?;
        let [output, errors] = [&done.stdout, &done.stderr].map(|it| String::from_utf8_lossy(it));
        if !done.status.success() {
            let status = done.status;
            return Err(
                format!("`{program} {arguments}`: {status}\n{}{errors}", tail(&output)).into()
            );
        }
        let kibibytes: f64 =
            std::fs::read_to_string(self.folder.path().join("peak"))?.trim().parse()?;
        Ok(Measured { seconds, megabytes: kibibytes * 1024.0 / 1e6, output: output.into_owned() })
    }
}

impl Measured {
    pub fn json(&self) -> Result<serde_json::Value> {
        Ok(serde_json::from_str(&self.output)?)
    }

    /// The first number in the output that is followed by `words`.
    pub fn number_before(&self, words: &str) -> Result<u64> {
        let number = |(at, _)| self.output[..at].split_whitespace().next_back()?.parse().ok();
        let found = self.output.match_indices(words).find_map(number);
        Ok(found
            .ok_or_else(|| format!("no number before `{words}` in:\n{}", tail(&self.output)))?)
    }

    pub fn require(&self, holds: bool, what: &str) -> Result<()> {
        if holds {
            Ok(())
        } else {
            Err(format!("wanted {what}, got:\n{}", tail(&self.output)).into())
        }
    }
}

fn tail(output: &str) -> &str {
    &output[output.ceil_char_boundary(output.len().saturating_sub(2_000))..]
}
