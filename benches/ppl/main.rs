//! Octagons and polyhedra beside the Parma Polyhedra Library, on the same operations.
//!
//! `cargo bench --bench ppl [WORD]` runs the rows whose name has `WORD`. It needs `g++` and Debian's
//! `libppl-dev`, and fails if a result differs or a target is missed.

mod script;
mod work;

use std::collections::HashSet;
use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use script::{Form, Results, Script, at_most_zero};
use soundcheck::{Domain, Expr, Int, Lattice, Numeric, StateDomain};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each side repeats a script for this long, and its best time counts.
const SECONDS: f64 = 0.5;

const OCTAGONS: &[&str] = &["Octagonal_Shape<int64_t>", "Octagonal_Shape<double>"];
const POLYHEDRA: &[&str] = &["C_Polyhedron"];

struct Case {
    domain: &'static str,
    work: String,
    script: Script,
    /// The fastest of these counts. With none, the work is beyond the peer.
    peers: &'static [&'static str],
    target: f64,
}

fn cases() -> Vec<Case> {
    let case = |domain, work: &str, script, peers, target| Case {
        domain,
        work: work.into(),
        script,
        peers,
        target,
    };
    let hull = |count| {
        let work = format!("hull, assign; {count} variables");
        case("polyhedra", &work, work::dense_polyhedra(count), POLYHEDRA, 1.0)
    };
    let mut cases = vec![
        case(
            "octagon",
            "closure, join, assign; 64 variables",
            work::dense_octagons(64),
            OCTAGONS,
            5.0,
        ),
        case("octagon", "loop over 32 pairs", work::loop_over_pairs(32, 1), OCTAGONS, 20.0),
    ];
    cases.extend((4..=8).map(hull));
    cases.push(case(
        "polyhedra",
        "loop over 12 pairs",
        work::loop_over_pairs(12, 2),
        POLYHEDRA,
        50.0,
    ));
    cases.push(case("polyhedra", "loop over 32 pairs", work::loop_over_pairs(32, 2), &[], 0.0));
    cases
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn build_driver() -> Result<PathBuf> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/ppl/driver.cpp");
    let driver = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ppl-driver");
    let changed = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    if changed(&driver) < changed(&source) {
        let flags =
            "-O3 -march=native -frounding-math -DNDEBUG -Wall -Wextra -Werror -lppl -lgmpxx -lgmp";
        output_of(Command::new("g++").arg(&source).arg("-o").arg(&driver).args(flags.split(' ')))?;
    }
    Ok(driver)
}

fn run_ours(domain: &Domain, script: &Script) -> (f64, Results<Numeric>) {
    let expressions = script.expressions();
    let (first, mut best) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let results = script.run(domain, &expressions);
        best = best.min(start.elapsed().as_secs_f64());
        if first.elapsed().as_secs_f64() > SECONDS {
            return (best, results);
        }
    }
}

fn run_peer(driver: &Path, peer: &str, script: &Script) -> Result<(f64, Results<Vec<Form>>)> {
    let input = driver.with_extension("script");
    fs::write(&input, script.to_string())?;
    let output = output_of(
        Command::new(driver).args([peer, &SECONDS.to_string()]).stdin(File::open(input)?),
    )?;
    let mut lines = output.lines();
    let seconds = lines.next().ok_or("the driver printed no time")?.parse()?;
    let answers = lines.next().unwrap_or_default().chars().map(|answer| answer == '1').collect();
    let values: Option<_> =
        lines.map(|line| line.split_terminator(';').map(Form::parse).collect()).collect();
    Ok((seconds, Results { answers, values: values.ok_or("the driver printed a bad form")? }))
}

/// Whether a value has the same integer points as the peer's constraints.
fn same_points(domain: &Domain, ours: &Numeric, theirs: &[Form]) -> bool {
    let holds =
        |form: &Form| ours.range(&form.to_expr()).high().is_some_and(|high| *high <= Int::ZERO);
    let rebuilt = |forms: &[Form]| {
        let mut value = domain.top();
        value.assume(&at_most_zero(forms));
        value
    };
    // Finding the vertices of thousands of constraints is over budget, so those are compared as text.
    let named: HashSet<Expr> = theirs.chunks(1).map(|one| rebuilt(one).condition()).collect();
    let all_named = matches!(ours.condition(), Expr::And(parts) if parts.iter().all(|part| named.contains(part)));
    theirs.iter().all(holds) && (all_named || rebuilt(theirs).leq(ours))
}

/// Prints one row, and returns whether its target was met.
fn measure(driver: &Path, case: &Case) -> Result<bool> {
    let domain = Domain::named(case.domain).ok_or("no such domain")?;
    let (seconds, ours) = run_ours(&domain, &case.script);
    if ours.values.iter().any(Numeric::over_budget) {
        return Err(format!("{}: over the size budget", case.work).into());
    }
    let mut fastest = f64::INFINITY;
    for peer in case.peers {
        let (seconds, theirs) = run_peer(driver, peer, &case.script)?;
        let alike = ours.answers == theirs.answers && ours.values.len() == theirs.values.len();
        if !alike
            || !ours.values.iter().zip(&theirs.values).all(|(a, b)| same_points(&domain, a, b))
        {
            return Err(format!("{}: {peer} has another result", case.work).into());
        }
        fastest = fastest.min(seconds);
    }
    let (ratio, target) = (fastest / seconds, case.target);
    print!("{:<10} {:<36} {:>7.2}", case.domain, case.work, seconds * 1e3);
    if fastest.is_finite() {
        print!(" {:>8.2} {ratio:>7.1} {target:>6}", fastest * 1e3);
    }
    println!();
    Ok(ratio >= target)
}

fn measure_all(word: &str) -> Result<()> {
    let driver = build_driver()?;
    println!("{:<47} {:>7} {:>8} {:>7} {:>6}", "", "ms", "PPL ms", "ratio", "target");
    let mut missed = 0;
    for case in
        cases().iter().filter(|case| format!("{} {}", case.domain, case.work).contains(word))
    {
        missed += usize::from(!measure(&driver, case)?);
    }
    println!("Every result is equal to the library's.");
    if missed == 0 { Ok(()) } else { Err(format!("targets missed: {missed}").into()) }
}

fn main() -> ExitCode {
    let word = std::env::args().skip(1).find(|arg| !arg.starts_with("--")).unwrap_or_default();
    match measure_all(&word) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
