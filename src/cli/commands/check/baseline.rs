//! The baseline file of one `check`: read first, compared or recorded, and written last.

use std::path::{Path, PathBuf};

use crate::cfg::Cfg;
use crate::cli::{Failure, files};
use crate::harness::check::Findings;
use crate::harness::regression::{Baseline, Recorded};
use crate::syntax;

pub struct BaselineFile {
    pub path: PathBuf,
    /// What to compare with; `None` when blessing.
    recorded: Option<Baseline>,
    blessed: Baseline,
    /// The results that were blessed, or else those that the baseline lacks.
    pub new: usize,
    /// The results that were held against the baseline.
    pub compared: usize,
}

impl BaselineFile {
    pub fn open(path: &Path, bless: bool) -> Result<BaselineFile, Failure> {
        files::protect(path);
        let recorded = Some(read(path, bless)?).filter(|_| !bless);
        Ok(BaselineFile {
            path: path.into(),
            recorded,
            blessed: Baseline::default(),
            new: 0,
            compared: 0,
        })
    }

    /// Records a sound result, or adds to it the precision that it has lost.
    pub fn enter(&mut self, file: &Path, analysis: &str, cfg: &Cfg, report: &mut Findings) {
        if !report.violations.is_empty() || report.points.is_empty() {
            return;
        }
        let file = self.key(file);
        match self.recorded.as_ref().map(|baseline| baseline.get(&file, analysis)) {
            Some(Some(recorded)) => {
                self.compared += 1;
                report.violations = recorded.losses(cfg, report);
            }
            Some(None) => self.new += 1,
            None => {
                self.new += 1;
                self.blessed.record(&file, analysis, Recorded::of(cfg, report));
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

    /// Reads the file again, since another job may have blessed other results meanwhile.
    pub fn write(self) -> Result<(), Failure> {
        let _turn = files::lock_folder_of(&self.path);
        let mut baseline = read(&self.path, true)?;
        baseline.update(self.blessed);
        files::update(&self.path, &baseline.to_text())
    }
}

fn read(path: &Path, may_be_new: bool) -> Result<Baseline, Failure> {
    let name = path.display();
    let unusable = |why: &str| Failure::input(format!("cannot use {name}: {why}"));
    match std::fs::read(path) {
        Ok(bytes) => match syntax::characters(&bytes).map_err(|error| unusable(error.message()))? {
            text if may_be_new && text.trim().is_empty() => Ok(Baseline::default()),
            text => Baseline::read(&text).map_err(|why| unusable(&why)),
        },
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
            Err(files::cannot("read", path, &error))
        }
        Err(_) if may_be_new => Ok(Baseline::default()),
        Err(_) => Err(Failure::input(format!("there is no baseline {name}; --bless records one"))),
    }
}
