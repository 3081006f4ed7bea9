//! Small tests in every language: threads in a ring, each sharing a location with the next.

/// How a language spells a thread. A template names a location by `{name}` or by the pointer
/// `{at}`, and loads into `{to}`.
pub struct Language {
    pub name: &'static str,
    pub options: &'static [&'static str],
    pointers: [&'static str; 2],
    loaded: [&'static str; 2],
    /// The register that starts at 1, if stores need one.
    one: Option<&'static str>,
    store: &'static str,
    load: &'static str,
    fence: &'static str,
}

/// What a thread does to its own location, then to the next thread's.
#[derive(Clone, Copy)]
pub struct Thread {
    pub reads: [bool; 2],
    pub fenced: bool,
}

#[rustfmt::skip]
pub const LANGUAGES: &[Language] = &[
    Language { name: "LISA", options: &["-model", "sc.cat"], pointers: ["", ""], loaded: ["r0", "r1"], one: None,
        store: "w[] {name} 1", load: "r[] {to} {name}", fence: "f[]" },
    Language { name: "X86", options: &[], pointers: ["", ""], loaded: ["EAX", "EBX"], one: None,
        store: "MOV [{name}],$1", load: "MOV {to},[{name}]", fence: "MFENCE" },
    Language { name: "X86_64", options: &[], pointers: ["", ""], loaded: ["rax", "rbx"], one: None,
        store: "movq $1,({name})", load: "movq ({name}),%{to}", fence: "mfence" },
    Language { name: "ARM", options: &[], pointers: ["R8", "R9"], loaded: ["R0", "R1"], one: Some("R2"),
        store: "STR R2,[{at}]", load: "LDR {to},[{at}]", fence: "DMB" },
    Language { name: "MIPS", options: &[], pointers: ["$4", "$5"], loaded: ["$8", "$9"], one: Some("$2"),
        store: "sw $2,0({at})", load: "lw {to},0({at})", fence: "sync" },
    Language { name: "BPF", options: &[], pointers: ["r8", "r9"], loaded: ["r0", "r1"], one: Some("r2"),
        store: "*(u32 *)({at} + 0) = r2", load: "{to} = *(u32 *)({at} + 0)", fence: "r3 = r2" },
    Language { name: "PPC", options: &[], pointers: ["r8", "r9"], loaded: ["r3", "r4"], one: Some("r2"),
        store: "stw r2,0({at})", load: "lwz {to},0({at})", fence: "lwsync" },
    Language { name: "RISCV", options: &[], pointers: ["x8", "x9"], loaded: ["x5", "x6"], one: Some("x7"),
        store: "sw x7,0({at})", load: "lw {to},0({at})", fence: "fence rw,rw" },
    Language { name: "AArch64", options: &[], pointers: ["X8", "X9"], loaded: ["X0", "X1"], one: Some("X2"),
        store: "STR X2,[{at}]", load: "LDR {to},[{at}]", fence: "DMB SY" },
    Language { name: "C", options: &["-model", "rc11.cat"], pointers: ["", ""], loaded: ["r0", "r1"], one: None,
        store: "atomic_store_explicit({name}, 1, memory_order_release);",
        load: "int {to} = atomic_load_explicit({name}, memory_order_acquire);",
        fence: "atomic_thread_fence(memory_order_seq_cst);" },
];

pub const MESSAGE_PASSING: [Thread; 2] =
    [Thread { reads: [false; 2], fenced: false }, Thread { reads: [true; 2], fenced: false }];

/// Every ring of three threads: 512 of them.
pub fn all() -> impl Iterator<Item = [Thread; 3]> {
    let thread =
        |bits: usize| Thread { reads: [bits & 1 != 0, bits & 2 != 0], fenced: bits & 4 != 0 };
    (0..512).map(move |bits| [bits, bits >> 3, bits >> 6].map(thread))
}

impl Language {
    /// The test that asks whether every read can miss the writes.
    pub fn test(&self, name: &str, ring: &[Thread]) -> String {
        let (mut initial, mut threads, mut claims) =
            (String::new(), Vec::new(), vec!["x0=1".to_owned()]);
        for (id, thread) in ring.iter().enumerate() {
            let names = [id, (id + 1) % ring.len()].map(|at| format!("x{at}"));
            let mut code = Vec::new();
            for (side, name) in names.iter().enumerate() {
                let (pointer, to) = (self.pointers[side], self.loaded[side]);
                let template = if thread.reads[side] { self.load } else { self.store };
                code.push(
                    template.replace("{name}", name).replace("{at}", pointer).replace("{to}", to),
                );
                claims.extend(thread.reads[side].then(|| format!("{id}:{to}=0")));
                initial.extend((!pointer.is_empty()).then(|| format!("{id}:{pointer}={name}; ")));
            }
            initial.extend(self.one.map(|one| format!("{id}:{one}=1; ")));
            if thread.fenced {
                code.insert(1, self.fence.to_owned());
            }
            threads.push((format!("atomic_int* {}, atomic_int* {}", names[0], names[1]), code));
        }
        let code = match self.name {
            "C" => functions(threads),
            _ => columns(threads.into_iter().map(|thread| thread.1).collect()),
        };
        format!("{} {name}\n{{ {initial}}}\n{code}exists ({})\n", self.name, claims.join(r" /\ "))
    }
}

/// Threads in C, each given its parameters and statements.
pub fn functions(threads: impl IntoIterator<Item = (String, Vec<String>)>) -> String {
    let function = |(id, (parameters, code)): (usize, (String, Vec<String>))| {
        format!("P{id}({parameters}) {{\n{}\n}}\n", code.join("\n"))
    };
    threads.into_iter().enumerate().map(function).collect()
}

/// Threads in assembly.
pub fn columns(mut threads: Vec<Vec<String>>) -> String {
    threads.iter_mut().enumerate().for_each(|(id, code)| code.insert(0, format!("P{id}")));
    let row = |row| {
        let cells = threads.iter().map(|code| code.get(row).map_or("", String::as_str));
        Vec::from_iter(cells).join(" | ") + " ;\n"
    };
    (0..threads.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect()
}
