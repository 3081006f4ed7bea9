//! Small inputs for the tests of the command line.

use crate::support::Sandbox;

/// Store buffering, under the given name.
pub fn store_buffering(name: &str) -> String {
    format!(
        "LISA {name}
{{ x=0; y=0; }}
 P0       | P1       ;
 w[] x 1  | w[] y 1  ;
 r[] r0 y | r[] r0 x ;
exists (0:r0=0 /\\ 1:r0=0)
"
    )
}

/// Message passing whose data race is undefined under `rc11.cat`.
pub const RACE: &str = "C Race
{ }
P0(int* x, atomic_int* y) {
  *x = 26;
  atomic_store_explicit(y, 1, memory_order_relaxed);
}
P1(int* x, atomic_int* y) {
  int r0 = atomic_load_explicit(y, memory_order_relaxed);
  int r1 = *x;
}
exists (1:r0=1 /\\ 1:r1=26)
";

/// Forbids the outcome of [`store_buffering`], by a check called `order`.
pub const STRONG: &str = "\"Strong\"\ninclude \"cos.cat\"\nacyclic po | rf | co | fr as order\n";

/// Allows the outcome of [`store_buffering`].
pub const WEAK: &str = "\"Weak\"\ninclude \"cos.cat\"\nacyclic po | rf as causality\n";

pub const FORBIDDEN: &str = "SB Never 0 3";
pub const ALLOWED: &str = "SB Sometimes 1 3";

/// A folder with `SB.litmus`, `race.litmus`, `strong.cat`, `weak.cat`, and `A.litmus` to
/// `D.litmus`, which are `SB` under other names.
pub fn samples() -> Sandbox {
    let sandbox =
        Sandbox::new().file("race.litmus", RACE).file("strong.cat", STRONG).file("weak.cat", WEAK);
    for name in ["SB", "A", "B", "C", "D"] {
        sandbox.write(&format!("{name}.litmus"), store_buffering(name));
    }
    sandbox
}
