//! Many tests in one call: lists, standard input, threads, failures and pipes.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::samples::{samples, store_buffering};
use crate::support::Run;

fn names(run: &Run) -> Vec<&str> {
    run.observations().iter().map(|line| line.split(' ').next().unwrap()).collect()
}

#[test]
fn nested_lists_are_relative_to_their_folders() {
    let run = samples()
        .file("suite/@all", "# first\n../B.litmus\n\ninner/@more\n../A.litmus")
        .file("suite/inner/@more", "with space.litmus\n")
        .file("suite/inner/with space.litmus", store_buffering("Inner"))
        .run(&["-model", "strong.cat", "C.litmus", "suite/@all", "D.litmus"]);
    run.success();
    assert_eq!(names(&run), ["C", "B", "Inner", "A", "D"]);
}

#[test]
fn a_list_that_lists_itself_is_a_located_error() {
    let run = samples()
        .file("@all", "A.litmus\nsub/@inner\nB.litmus\n")
        .file("sub/@inner", "\n../@all\n")
        .run(&["-model", "strong.cat", "@all"]);
    let errors = run.failure();
    assert!(errors.contains("lists itself") && errors.contains("sub/@inner:2:1"), "{errors}");
    assert_eq!(names(&run), ["A", "B"]);
}

#[test]
fn standard_input_names_tests_and_lists() {
    let run = samples()
        .file("@all", "C.litmus\n")
        .run_with_input(&["-model", "strong.cat"], "B.litmus\n\n@all\nA.litmus");
    run.success();
    assert_eq!(names(&run), ["B", "C", "A"]);
}

#[test]
fn a_test_is_answered_before_standard_input_ends() {
    let sandbox = samples();
    let mut command = sandbox.command();
    command.args(["-model", "strong.cat", "-j", "2"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "A.litmus").unwrap();
    let mut first_line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut first_line).unwrap();
    assert_eq!(first_line, "Test A Allowed\n");
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let sandbox = samples();
    let tests: Vec<String> = (0..60).map(|number| format!("T{number}")).collect();
    for name in &tests {
        sandbox.write(name, store_buffering(name));
    }
    sandbox.write("@all", tests.join("\n"));
    let run = |jobs| sandbox.run(&["-model", "weak.cat", "-showtime", "false", "-j", jobs, "@all"]);
    let (serial, parallel) = (run("1"), run("5"));
    assert_eq!(names(&parallel), tests);
    assert_eq!(parallel.stdout, serial.success());
}

#[test]
fn a_bad_test_fails_the_run_and_stops_it_only_under_exit() {
    let sandbox = samples().file("bad.litmus", store_buffering("Bad").replace("w[] y", "frob y"));
    let tests = ["-model", "strong.cat", "A.litmus", "bad.litmus", "absent.litmus", "B.litmus"];

    let run = sandbox.run(&tests);
    assert_eq!((run.status, names(&run)), (Some(1), vec!["A", "B"]));
    assert!(run.stderr.contains("bad.litmus:4:") && run.stderr.contains("absent.litmus"));

    let run = sandbox.run(&[&["-exit", "true"], &tests[..]].concat());
    assert_eq!((run.status, names(&run)), (Some(1), vec!["A"]));
    assert!(!run.stderr.contains("absent.litmus"));
}

#[test]
fn a_time_out_is_reported_and_the_batch_goes_on() {
    // Fourteen writes to one location have 87 billion coherence orders.
    let row = |cell: fn(usize) -> String| (0..14).map(cell).collect::<Vec<_>>().join(" | ");
    let (threads, writes) = (row(|n| format!("P{n}")), row(|n| format!("w[] x {n}")));
    let reads = row(|_| "r[] r0 x".into());
    let run = samples()
        .file(
            "huge.litmus",
            format!("LISA Huge\n{{}}\n{threads};\n{writes};\n{reads};\nexists x=1"),
        )
        .run(&[
            "-model",
            "weak.cat",
            "-exit",
            "true",
            "-timeout",
            "1.5",
            "huge.litmus",
            "A.litmus",
        ]);
    assert!(run.failure().contains("huge.litmus: timed out"), "{}", run.stderr);
    assert_eq!(names(&run), ["A"]);
}

#[test]
fn a_log_holds_each_name_once() {
    let sandbox = samples().file("other.litmus", store_buffering("A").replace("x 1", "x 2"));

    let run = sandbox.run(&["-model", "strong.cat", "A.litmus", "B.litmus", "A.litmus"]);
    assert_eq!((run.status, names(&run)), (Some(0), vec!["A", "B"]));
    assert!(run.stderr.contains("test A has already run"), "{}", run.stderr);

    let run = sandbox.run(&["-model", "strong.cat", "A.litmus", "other.litmus"]);
    assert!(run.failure().contains("other.litmus: a different test called A has already run"));
    assert_eq!(names(&run), ["A"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let tests = ["-model", "strong.cat", "A.litmus", "absent.litmus"];
    let run = Run::of(samples().command().args(tests).stdout(writer));
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::of(samples().command().args(["-model", "strong.cat", "A.litmus"]).stdout(full));
    assert!(run.failure().contains("cannot write the output"));
}

#[test]
#[cfg(unix)]
fn a_terminal_gets_a_progress_bar() {
    let (sandbox, tests) = (samples(), ["-model", "strong.cat", "A.litmus", "B.litmus"]);
    let mut on_terminal = std::process::Command::new("python3");
    on_terminal.args(["-c", "import pty, sys; pty.spawn(sys.argv[1:])"]).env("TERM", "xterm");
    on_terminal.arg(env!("CARGO_BIN_EXE_pridemm")).args(tests).current_dir(sandbox.path(""));
    let screen = Run::of(&mut on_terminal).stdout;
    assert!(screen.contains("0/2 tests"), "{screen}");
    assert_eq!(sandbox.run(&tests).stderr, "");
}
