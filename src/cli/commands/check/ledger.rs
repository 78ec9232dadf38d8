//! The baseline file of one `check`: read first, compared or recorded, and written last.

use std::path::{Path, PathBuf};

use crate::cfg::Cfg;
use crate::cli::{Failure, files};
use crate::harness::check::Report;
use crate::harness::regression::{Baseline, Recorded};

pub struct Ledger {
    path: PathBuf,
    baseline: Baseline,
    bless: bool,
    /// The results that were blessed, or else those that the baseline lacks.
    pub new: usize,
}

impl Ledger {
    pub fn open(path: &Path, bless: bool) -> Result<Ledger, Failure> {
        let name = path.display();
        let baseline = match std::fs::read_to_string(path) {
            Ok(text) if bless && text.trim().is_empty() => Baseline::default(),
            Ok(text) => Baseline::read(text.trim_start_matches('\u{feff}'))
                .map_err(|why| Failure::input(format!("cannot use {name}: {why}")))?,
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                return Err(files::cannot("read", path, &error));
            }
            Err(_) if bless => Baseline::default(),
            Err(_) => {
                return Err(Failure::input(format!(
                    "there is no baseline {name}; --bless records one"
                )));
            }
        };
        Ok(Ledger { path: path.into(), baseline, bless, new: 0 })
    }

    /// Records a sound result, or adds to it the precision that it has lost.
    pub fn enter(&mut self, file: &Path, analysis: &str, cfg: &Cfg, report: &mut Report) {
        if !report.violations.is_empty() || report.points.is_empty() {
            return;
        }
        let file = self.key(file);
        match self.baseline.get(&file, analysis).filter(|_| !self.bless) {
            Some(recorded) => report.violations = recorded.losses(cfg, report),
            None => {
                self.new += 1;
                self.baseline.record(&file, analysis, Recorded::of(cfg, report));
            }
        }
    }

    /// A file's path from the baseline's folder, so that the two can move together and be checked
    /// from anywhere.
    fn key(&self, file: &Path) -> String {
        let folder = std::path::absolute(&self.path)
            .ok()
            .and_then(|path| path.parent()?.canonicalize().ok());
        let Some((folder, file)) = folder.zip(file.canonicalize().ok()) else {
            return file.display().to_string();
        };
        let shared = folder.iter().zip(&file).take_while(|(a, b)| a == b).count();
        let up = folder.iter().skip(shared).map(|_| "..".into());
        Vec::from_iter(up.chain(file.iter().skip(shared).map(|part| part.to_string_lossy())))
            .join("/")
    }

    pub fn write(&self) -> Result<(), Failure> {
        files::write(&self.path, self.baseline.to_text())
    }
}
