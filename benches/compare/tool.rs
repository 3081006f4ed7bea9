//! Running the two tools, and what a run costs.

use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use tempfile::TempDir;
use wait4::Wait4;

use crate::Result;

/// The seconds that one test may take.
pub const LIMIT: f64 = 60.0;

pub struct Bench {
    pub pridemm: Tool,
    pub herd7: Option<Tool>,
    pub kernel_model: Option<String>,
    folder: TempDir,
}

pub struct Tool {
    pub name: &'static str,
    program: &'static str,
    options: Vec<String>,
}

/// Times are in seconds.
pub struct Cost {
    pub cpu: f64,
    pub wall: f64,
    pub megabytes: f64,
    /// A digest of the `States` and `Observation` lines. A child's peak memory counts ours at its
    /// start, so the lines are not kept.
    pub answers: u64,
    /// Whether the last test's proposition ever holds.
    pub is_observed: bool,
}

impl Bench {
    /// With herd7 at hand, both tools read its model files.
    pub fn new() -> Result<Self> {
        let library = Command::new("herd7").arg("-libdir").output().ok();
        let library = library.map(|run| String::from_utf8_lossy(&run.stdout).trim().to_owned());
        let mut options = vec!["-j".into(), "1".into()];
        options.extend(library.iter().flat_map(|folder| ["-set-libdir".into(), folder.clone()]));
        Ok(Self {
            pridemm: Tool { name: "pridemm", program: env!("CARGO_BIN_EXE_pridemm"), options },
            herd7: library.map(|_| Tool { name: "herd7", program: "herd7", options: Vec::new() }),
            kernel_model: env::var("KERNEL_MODEL").ok(),
            folder: TempDir::new()?,
        })
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    /// Table cells: herd7's cost, ours, and their ratio. Fails if the answers differ.
    pub fn compare(
        &self,
        runs: usize,
        options: &[&str],
        test: &Path,
        cost: fn(&Cost) -> f64,
    ) -> Result<String> {
        let ours = self.pridemm.median(runs, options, test)?;
        let Some(herd7) = &self.herd7 else {
            return Ok(format!("– | {} | –", time(cost(&ours))));
        };
        let theirs = herd7.median(runs, options, test)?;
        if ours.answers != theirs.answers {
            return Err(format!("the tools disagree on {}", test.display()).into());
        }
        let (theirs, ours) = (cost(&theirs), cost(&ours));
        Ok(format!("{} | {} | {:.1}", time(theirs), time(ours), theirs / ours))
    }
}

impl Tool {
    /// `None` if the tool gives no answer within the limit.
    pub fn run(&self, options: &[&str], test: &Path) -> Result<Option<Cost>> {
        let mut command = Command::new(self.program);
        command.args(&self.options).args(["-timeout", &LIMIT.to_string()]).args(options).arg(test);
        let start = Instant::now();
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut answers, mut is_observed) = (DefaultHasher::new(), None);
        for line in BufReader::new(child.stdout.take().ok_or("no pipe")?).lines() {
            let line = line?;
            if line.starts_with("Observation ") {
                is_observed = Some(!line.contains(" Never "));
            } else if !line.starts_with("States ") {
                continue;
            }
            answers.write(line.as_bytes());
        }
        let (ended, wall) = (child.wait4()?, start.elapsed().as_secs_f64());
        let cpu = (ended.rusage.utime + ended.rusage.stime).as_secs_f64();
        let (megabytes, answers) = (ended.rusage.maxrss as f64 / 1e6, answers.finish());
        let is_observed = is_observed.filter(|_| ended.status.success());
        Ok(is_observed.map(|is_observed| Cost { cpu, wall, megabytes, answers, is_observed }))
    }

    /// The run of median wall time, among at most `runs` that take about five seconds in all.
    pub fn median(&self, runs: usize, options: &[&str], test: &Path) -> Result<Cost> {
        let (mut costs, start) = (Vec::new(), Instant::now());
        while costs.is_empty() || (costs.len() < runs && start.elapsed().as_secs() < 5) {
            let failure = || format!("{} does not answer {}", self.name, test.display());
            costs.push(self.run(options, test)?.ok_or_else(failure)?);
        }
        costs.sort_by(|a, b| a.wall.total_cmp(&b.wall));
        Ok(costs.swap_remove(costs.len() / 2))
    }
}

pub fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

/// Starts a Markdown table, given its headings between bars.
pub fn table(headings: &str) {
    println!("| {headings} |\n|{}", "---|".repeat(headings.split('|').count()));
}
