//! Finding files in folders, and writing files whole or not at all.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::failure::{Failure, reason};

/// The files that this process has read. They are kept here, so that no writer can forget to ask.
static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// From now on [`write`] refuses to replace this file, or the one behind standard input for `-`.
pub fn protect(input: &Path) {
    let file = fs::canonicalize(if input == "-" { Path::new("/dev/stdin") } else { input });
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).extend(file.ok().filter(|f| f.is_file()));
}

/// The paths, with each folder replaced by the files under it that have one of the extensions
/// (any, if there are none), in order of name. Hidden entries and links to folders are left out.
pub fn expand(paths: &[PathBuf], extensions: &[&str]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        if path.is_dir() {
            walk(path, extensions, &mut files)?;
        } else {
            files.push(path.clone());
        }
        if files.len() == before {
            let kinds: Vec<String> = extensions.iter().map(|kind| format!(".{kind} ")).collect();
            let message =
                format!("the folder {} holds no {}files", path.display(), kinds.join("or "));
            return Err(Failure::input(message));
        }
    }
    Ok(files)
}

fn walk(folder: &Path, extensions: &[&str], files: &mut Vec<PathBuf>) -> Result<(), Failure> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|error| cannot("read", folder, &error))?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        let has = |kind: &&str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind));
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, extensions, files)?;
        } else if !path.is_dir() && (extensions.is_empty() || extensions.iter().any(has)) {
            files.push(path);
        }
    }
    Ok(())
}

pub fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| cannot("create the folder", path, &error))
}

/// Writes a file whole, or leaves what was there. It never replaces an input.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    write_with(path, |out| out.write_all(contents.as_ref()))
}

/// As [`write`], for contents that are streamed.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    if fs::canonicalize(path).is_ok_and(|file| inputs.contains(&file)) {
        let name = path.display();
        let message = format!("cannot write {name}: it is an input; give the output another name");
        return Err(Failure::input(message));
    }
    drop(inputs);
    replace(path, fill).map_err(|error| cannot("write", path, &error))
}

/// As [`write`], for a record that is meant to be read and then written again.
pub fn update(path: &Path, contents: &str) -> Result<(), Failure> {
    replace(path, |out| out.write_all(contents.as_bytes()))
        .map_err(|error| cannot("write", path, &error))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let write_to = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        fill(&mut out).and_then(|()| out.flush())
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe is written to, never replaced.
        return write_to(&fs::OpenOptions::new().write(true).open(path)?);
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    let draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    write_to(draft.as_file())?;
    draft.persist(&target).map(drop).map_err(|refused| refused.error)
}

/// Waits for other processes that do the same, until the result is dropped. The file itself cannot
/// hold a lock, since it is replaced. `None` where a folder cannot be locked.
pub fn lock_folder_of(path: &Path) -> Option<fs::File> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok()?;
    fs::File::open(target.parent()?).ok().filter(|folder| folder.lock().is_ok())
}

pub fn cannot(action: &str, path: &Path, error: &io::Error) -> Failure {
    Failure::input(format!("cannot {action} {}: {}", path.display(), reason(error)))
}
