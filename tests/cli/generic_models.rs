//! The bundled models that belong to no architecture, on the classic tests.

use std::fs;

use crate::support::{Run, Sandbox, on_tests_in, project_root, summary};

fn on_classic_tests(options: &[&str]) -> Run {
    on_tests_in("litmus", options)
}

#[test]
fn each_model_on_the_classic_tests() {
    for model in ["sc", "ra", "rc11", "uniproc", "minimal"] {
        let log = on_classic_tests(&["-model", &format!("{model}.cat")]).success();
        insta::assert_snapshot!(model, summary(&log));
    }
}

#[test]
fn cos_opt_loses_no_coherent_execution() {
    let model = "include \"cos-opt.cat\"\nacyclic po-loc | rf | co | fr";
    let sandbox = Sandbox::new().file("early.cat", model);
    let early = sandbox.path("early.cat");
    let expected = on_classic_tests(&["-model", "uniproc.cat"]).success();
    assert_eq!(on_classic_tests(&["-model", early.to_str().unwrap()]).success(), expected);
    let variant = on_classic_tests(&["-model", "uniproc.cat", "-variant", "cos-opt"]);
    assert_eq!(variant.success(), expected);
}

/// Edited copies are interpreted, where the bundled files are recognised and sped up.
#[test]
fn the_library_means_what_its_shortcuts_do() {
    let sandbox = Sandbox::new();
    for name in ["stdlib.cat", "cross.cat"] {
        let text = fs::read_to_string(project_root().join("cat").join(name)).unwrap();
        sandbox.write(name, text + "let edited = 0");
    }
    let folder = sandbox.path("");
    let interpreted = on_classic_tests(&["-I", folder.to_str().unwrap(), "-model", "ra.cat"]);
    assert_eq!(interpreted.success(), on_classic_tests(&["-model", "ra.cat"]).success());
}

#[test]
fn rc11_refuses_hardware_tests() {
    let test = "X86 T\n{}\n P0 ;\n MOV [x],$1 ;\nexists (x=1)";
    let run = Sandbox::new().file("T.litmus", test).run(&["-model", "rc11.cat", "T.litmus"]);
    assert!(run.failure().contains("`RMW` is not defined"), "{run:?}");
}
