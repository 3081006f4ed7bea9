//! The options that choose what Graphviz pictures show.

use super::value::{boolean, count, one_of};
use super::{Setting, refuse};

pub(super) const PICTURES: &[Setting] = &[
    Setting::accepted("o", |_, _| refuse("no pictures are drawn")),
    Setting::accepted("suffix", |_, _| Ok(())),
    Setting::accepted("show", |_, word| {
        one_of(word, &["prop", "all", "neg", "cond", "wit", "none"])
    }),
    Setting::accepted("showflag", |_, _| Ok(())),
    Setting::accepted("nshow", |_, text| count::<usize>(text).map(drop)),
    Setting::accepted("showone", |_, on| boolean(on).map(drop)),
    Setting::accepted("doshow", |_, _| Ok(())),
    Setting::accepted("unshow", |_, _| Ok(())),
    Setting::accepted("dumpes", |_, on| match boolean(on)? {
        true => refuse("no pictures are drawn"),
        false => Ok(()),
    }),
];
