//! Jeffrey and Riely's model, which herd7 cannot run.

use std::fs;
use std::path::Path;

use crate::growth::Curve;
use crate::tool::{Bench, table, time};
use crate::{Result, families};

pub fn run(bench: &Bench) -> Result {
    let mut list = String::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("litmus/causality"))? {
        list += &format!("{}\n", entry?.path().display());
    }
    let cost =
        bench.pridemm.median(5, &["-model", "jr.cat"], &bench.write("@causality", &list)?)?;
    let count = list.lines().count();
    println!("The {count} causality tests: {}, {:.0} MB.\n", time(cost.cpu), cost.megabytes);

    table("ring | largest N | its time | its memory | N: time, memory on the way");
    for (name, speedcheck) in [("all states", "false"), ("the verdict", "fast")] {
        let options = ["-model", "jr.cat", "-speedcheck", speedcheck];
        let curve = Curve::climb(bench, &bench.pridemm, &options, families::false_dependencies, 1)?;
        let earlier = curve.points.iter().rev().step_by(2).skip(1).take(3).rev();
        let earlier =
            earlier.map(|(n, it)| format!("{n}: {}, {:.0} MB", time(it.cpu), it.megabytes));
        println!("| {name} | {} | {} |", curve.summit()?, Vec::from_iter(earlier).join("; "));
    }
    Ok(())
}
