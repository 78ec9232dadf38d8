//! `soundcheck` beside Frama-C Eva, SPIN and CPython, on the same generated work.
//!
//! `cargo bench --bench peers` measures every row, and `cargo bench --bench peers -- run collect`
//! only those named. It needs Debian's `time`, `frama-c-base`, `spin`, `gcc` and `python3`.
//! Each figure is for a whole process, and counts only if its answer is right.
//!
//! The row `domains` has no peer but another build of `soundcheck`, if `SOUNDCHECK_BASELINE` names one.

mod measure;
mod work;

use std::process::ExitCode;

use measure::{Bench, Measured, Result};

type Row = fn(&Bench) -> Result<()>;

const OURS: &str = env!("CARGO_BIN_EXE_soundcheck");
const ROWS: [(&str, Row); 5] = [
    ("analyze", analyze),
    ("collect", collect),
    ("run", run),
    ("fuzz", fuzz),
    ("domains", domains),
];

fn main() -> ExitCode {
    let mut wanted: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` starts a benchmark too, without this flag.
    if !wanted.iter().any(|word| word == "--bench") {
        return ExitCode::SUCCESS;
    }
    wanted.retain(|word| word != "--bench");
    if let Some(unknown) = wanted.iter().find(|word| ROWS.iter().all(|(name, _)| name != word)) {
        eprintln!(
            "there is no row `{unknown}`; the rows are analyze, collect, run, fuzz and domains"
        );
        return ExitCode::from(2);
    }
    let mut status = ExitCode::SUCCESS;
    for (name, row) in ROWS {
        let is_wanted = wanted.is_empty() || wanted.iter().any(|word| word == name);
        if is_wanted && let Err(error) = Bench::new().and_then(|bench| row(&bench)) {
            eprintln!("{name}: {error}");
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn analyze(bench: &Bench) -> Result<()> {
    const LOOPS: usize = 1_000;
    // Eva's time grows at least with the square of the loops in one function.
    const TOGETHER: usize = 20;
    let ours = |loops, together| {
        bench.write("loops.imp", &work::loops(loops, together))?;
        let measured = bench.measure(OURS, "analyze loops.imp -d interval")?;
        let all_proved = format!("{loops} checks: {loops} proved");
        measured.require(measured.output.replace(',', "").contains(&all_proved), &all_proved)?;
        Result::Ok(measured)
    };
    bench.write("loops.c", &work::loops_in_c(LOOPS, TOGETHER))?;
    let eva = bench.measure("frama-c", "-eva -eva-no-print -eva-no-show-progress loops.c")?;
    eva.require(eva.number_before("valid")? == LOOPS as u64, "every assertion valid")?;
    let title = "interval analysis of 10,000 lines: 1,000 loops, 2,000 variables";
    compare(title, ("Eva", &eva), &ours(LOOPS, TOGETHER)?, &ours(10 * LOOPS, TOGETHER)?);
    let (whole, larger) = (ours(LOOPS, LOOPS)?, ours(10 * LOOPS, 10 * LOOPS)?);
    line("all in one function", &whole, "");
    line("  ten times the size", &larger, &growth(&whole, &larger));
    Ok(())
}

fn collect(bench: &Bench) -> Result<()> {
    // Each of six points is reached with each value of three counters; 194³ is ten times 90³.
    let states = |modulus: u64| 6 * modulus.pow(3);
    let ours = |modulus| {
        bench.write("counters.imp", &work::counters(modulus))?;
        let flags = format!("--init zero --max-states {} --view summary", states(modulus));
        let measured =
            bench.measure(OURS, &format!("collect counters.imp {flags} --format json"))?;
        let json = measured.json()?;
        let is_whole = json["complete"] == true && json["state_count"] == states(modulus);
        measured.require(is_whole, "a complete collection")?;
        Result::Ok(measured)
    };
    bench.write("counters.pml", &work::counters_in_promela(90))?;
    bench.once("spin", "-o1 -o2 -o3 -a counters.pml")?;
    bench.once("cc", "-O2 -w -DBFS -DNOREDUCE -DSAFETY -o pan pan.c")?;
    let spin = bench.measure("./pan", "-n")?;
    spin.require(spin.number_before("states, stored")? == states(90), "the same states")?;
    let title = "complete collection of 4,374,000 states of three counters";
    compare(title, ("SPIN's verifier", &spin), &ours(90)?, &ours(194)?);
    Ok(())
}

fn run(bench: &Bench) -> Result<()> {
    const TURNS: u64 = 5_000_000;
    let check = |measured: Measured, turns| {
        let printed = measured.output.lines().next().and_then(|line| line.trim().parse().ok());
        measured.require(printed == Some(work::sum_result(turns)), "the right sum")?;
        Result::Ok(measured)
    };
    let ours = |turns| {
        bench.write("sum.imp", &work::sum(turns))?;
        check(bench.measure(OURS, &format!("run sum.imp --max-steps {}", 4 * turns))?, turns)
    };
    bench.write("sum.py", &work::sum_in_python(TURNS))?;
    let python = check(bench.measure("python3", "sum.py")?, TURNS)?;
    let title = "5,000,000 turns of an arithmetic loop";
    compare(title, ("CPython", &python), &ours(TURNS)?, &ours(10 * TURNS)?);
    Ok(())
}

fn fuzz(bench: &Bench) -> Result<()> {
    println!("fuzz");
    for (name, flags, programs) in
        [("interval", "-d interval", 10_000), ("every analysis", "", 600)]
    {
        let ours = |programs: u64, jobs: u32| {
            let words = format!("fuzz {flags} --seed 1 --programs {programs} --jobs {jobs}");
            let measured = bench.measure(OURS, &format!("{words} --format json"))?;
            measured.require(measured.json()?["programs"] == programs, "every program tested")?;
            Result::Ok(measured)
        };
        let (one, two, larger) = (ours(programs, 1)?, ours(programs, 2)?, ours(10 * programs, 1)?);
        let rate = programs as f64 / one.seconds;
        line(&format!("{name}, one core"), &one, &format!("{rate:.0} programs a second"));
        line("  two cores", &two, &format!("{:.2} times as fast", one.seconds / two.seconds));
        line("  ten times as many", &larger, &growth(&one, &larger));
    }
    Ok(())
}

fn domains(bench: &Bench) -> Result<()> {
    const WORKLOADS: [(&str, &str, usize); 8] = [
        ("octagon", "pipeline", 64),
        ("octagon", "triangle", 20),
        ("octagon", "in_a_row", 60),
        ("octagon", "in_a_row", 100),
        ("octagon", "call_chain", 30),
        ("octagon", "call_chain", 300),
        ("polyhedra", "knapsack", 11),
        ("interval", "separate_loops", 4000),
    ];
    bench.write("workloads.py", include_str!("workloads.py"))?;
    bench.write("empty.imp", "skip;")?;
    let baseline = std::env::var_os("SOUNDCHECK_BASELINE").map(std::path::absolute).transpose()?;
    for (domain, name, size) in WORKLOADS {
        bench.write(
            "work.imp",
            &bench.once("python3", &format!("workloads.py {name} {size}"))?.output,
        )?;
        // `verify` fails unless every assertion is proved, and prints next to nothing.
        let without_start_up = |program: &str| {
            let verify =
                |file| bench.measure(program, &format!("verify {file} -d {domain} --timeout 600"));
            let (start_up, whole) = (verify("empty.imp")?, verify("work.imp")?);
            Result::Ok(Measured { seconds: whole.seconds - start_up.seconds, ..whole })
        };
        println!("{domain} on {name}({size})");
        let ours = without_start_up(OURS)?;
        line("soundcheck", &ours, "");
        match baseline.as_ref().map(|path| without_start_up(&path.to_string_lossy())) {
            Some(Ok(other)) => line("baseline", &other, &growth(&ours, &other)),
            Some(Err(error)) => {
                println!("  baseline: {}", error.to_string().lines().next().unwrap_or_default())
            }
            None => {}
        }
    }
    Ok(())
}

fn compare(title: &str, (name, peer): (&str, &Measured), ours: &Measured, larger: &Measured) {
    println!("{title}");
    line(name, peer, "");
    let (speed, memory) = (peer.seconds / ours.seconds, ours.megabytes / peer.megabytes);
    line("soundcheck", ours, &format!("{speed:.1} times as fast, in {memory:.2} times the memory"));
    line("  ten times the size", larger, &growth(ours, larger));
}

fn growth(base: &Measured, larger: &Measured) -> String {
    let (time, memory) = (larger.seconds / base.seconds, larger.megabytes / base.megabytes);
    format!("{time:.1} times the time, {memory:.1} times the memory")
}

fn line(name: &str, measured: &Measured, remark: &str) {
    println!("  {name:<26}{:>8.3} s{:>7.0} MB   {remark}", measured.seconds, measured.megabytes);
}
