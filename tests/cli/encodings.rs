//! Files as editors save them give the result of the clean file.

use crate::samples::{ALLOWED, FORBIDDEN, RACE, STRONG, samples, store_buffering};

type Encoder = fn(&str) -> Vec<u8>;

const ENCODERS: [(&str, Encoder); 11] = [
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE with CRLF", |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
    ("UTF-16LE without a mark", |text| utf16(text, u16::to_le_bytes).split_off(2)),
    ("Latin-1", |text| text.chars().map(|character| character as u8).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("tabs", |text| text.replace(' ', "\t").into()),
    ("blank lines", |text| format!("\n{}", text.replace('\n', "\n\n")).into()),
    ("blanks at line ends", |text| text.replace('\n', " \t\n").into()),
    ("no last newline", |text| text.trim_end().into()),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
}

/// Runs `command_line` with `text` in the file `name`, clean and in every encoding.
fn check(name: &str, text: &str, command_line: &str, observation: &str) {
    let sandbox = samples().file(name, text);
    let arguments: Vec<_> = command_line.split(' ').collect();
    let clean = sandbox.run(&arguments);
    assert_eq!(clean.observations(), [observation], "{text}\n{}", clean.stderr);
    for (encoding, encode) in ENCODERS {
        sandbox.write(name, encode(text));
        // herd7's hash of a C test covers its layout.
        let layouts = ["tabs", "blank lines", "blanks at line ends"];
        let is_rehashed = text.starts_with("C ") && layouts.contains(&encoding);
        let [expected, found] = [clean.success(), sandbox.run(&arguments).success()]
            .map(|output| if is_rehashed { without_hash(&output) } else { output });
        assert_eq!(found, expected, "{encoding}:\n{text}");
    }
}

fn without_hash(output: &str) -> String {
    output.split_inclusive('\n').filter(|line| !line.starts_with("Hash=")).collect()
}

#[test]
fn tests_in_every_assembly_language() {
    // One thread stores to x, and the other loads it into the register that the condition names.
    for (language, initial, store, load, register) in [
        ("LISA", "", "w[] x 1", "r[] r0 x", "r0"),
        ("X86", "", "MOV [x],$1", "MOV EAX,[x]", "EAX"),
        ("X86_64", "", "movl $1,(x)", "movl (x),%eax", "rax"),
        ("PPC", "0:r1=1; 0:r2=x; 1:r2=x;", "stw r1,0(r2)", "lwz r1,0(r2)", "r1"),
        ("ARM", "0:R1=1; 0:R2=x; 1:R2=x;", "STR R1,[R2]", "LDR R1,[R2]", "R1"),
        ("AArch64", "0:X1=1; 0:X2=x; 1:X2=x;", "STR W1,[X2]", "LDR W1,[X2]", "X1"),
        ("RISCV", "0:x5=1; 0:x6=x; 1:x6=x;", "sw x5,0(x6)", "lw x5,0(x6)", "x5"),
        ("MIPS", "0:$2=1; 0:$3=x; 1:$3=x;", "sw $2,0($3)", "lw $2,0($3)", "$2"),
        ("BPF", "0:r1=1; 0:r2=x; 1:r2=x;", "*(u32 *)(r2 + 0) = r1", "r1 = *(u32 *)(r2 + 0)", "r1"),
    ] {
        let text = format!(
            "{language} WR\n\"Café\"\nUnroll=1\n{{ {initial} }}\n P0 | P1 ;\n(* naïve *)\n\
             {store} | {load} ;\nexists (1:{register}=1)\n"
        );
        check("test", &text, "-model strong.cat test", "WR Sometimes 1 1");
    }
}

#[test]
fn c_tests_and_their_macros() {
    let commented = RACE.replace("26;", "26; // déjà vu");
    check("test", &commented, "-model strong.cat test", "Race Sometimes 1 2");

    let macros = "// Écrit\nPUT(X,V) { __store{once}(X,V); }\nGET(X) __load{once}(X)\n";
    let test =
        "C WR\n{}\nP0(int *x) { PUT(*x, 1); }\nP1(int *x) { int r0 = GET(*x); }\nexists 1:r0=1";
    let folder = samples().file("test", test);
    let command_line = format!("-model weak.cat -macros my.def {}", folder.path("test").display());
    check("my.def", macros, &command_line, "WR Sometimes 1 1");
}

#[test]
fn models_and_bell_files() {
    let model = format!("{STRONG}(* modèle *)\n// à\nlet unused = po\n");
    check("my.cat", &model, "-model my.cat SB.litmus", FORBIDDEN);
    let bell = "\"Clé\"\nenum Tags = 'a || 'b\nirreflexive rf^-1; po^-1; rf^-1; po^-1\n";
    check("my.bell", bell, "-bell my.bell -model weak.cat SB.litmus", ALLOWED);
}

#[test]
fn configurations_lists_and_tables() {
    let config = "# réglage\nmodel strong.cat\nskipchecks order\n";
    check("my.cfg", config, "-conf my.cfg SB.litmus", ALLOWED);
    check("@all", "# été\nSB.litmus\n", "-model weak.cat @all", ALLOWED);
    check("names", "é\nSB Allow\n", "-model weak.cat -names names A.litmus SB.litmus", ALLOWED);
    check("table", "# é\nA SB\n", "-model weak.cat -rename table A.litmus", ALLOWED);
    let conditions = "SB \"exists 0:r0=0\"\n";
    check("table", conditions, "-model weak.cat -conds table SB.litmus", "SB Sometimes 2 2");
}

#[test]
fn names_on_standard_input() {
    let sandbox = samples().file("é.litmus", store_buffering("E"));
    for (encoding, encode) in ENCODERS {
        let input = encode("SB.litmus\né.litmus\n");
        let run = sandbox.run_with_input(&["-model", "weak.cat"], input);
        assert_eq!(run.observations(), [ALLOWED, "E Sometimes 1 3"], "{encoding}");
    }
}

#[test]
fn a_binary_file_is_refused_by_name() {
    let errors = samples().file("a.out", b"\x7fELF\x02\0\0").run(&["a.out"]).failure();
    assert!(errors.contains("a.out is not a text file"), "{errors}");
}
