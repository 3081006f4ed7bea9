//! Outcomes and errors as JSON, one object on one line. `docs/json.md` describes the fields.

use std::fmt::{self, Display, Formatter};

use serde_json::Value as Json;

use super::{FinalValue, Outcome, State, Style};
use crate::source::{Diagnostic, Error, ErrorKind, Warning, WarningKind};

pub(crate) fn outcome(file: &str, outcome: &Outcome, style: Style) -> String {
    let seconds = style.time.map(|time| time.as_secs_f64());
    let fields: &[(&str, &dyn Display)] = &[
        ("file", &Json::from(file)),
        ("name", &Json::from(outcome.name())),
        ("hash", &Json::from(outcome.hash())),
        ("kind", &Json::from(outcome.kind().to_string())),
        ("condition", &Json::from(outcome.condition(style))),
        ("verdict", &Json::from(outcome.verdict().to_string())),
        ("observation", &Json::from(outcome.observation().to_string())),
        ("positive", outcome.exact_positive()),
        ("negative", outcome.exact_negative()),
        ("candidates", outcome.candidates().map_or(&Json::Null, |count| count)),
        ("flags", &Json::from(outcome.flags())),
        ("cut_off", &Json::from(outcome.cut_off())),
        ("explanation", &Json::from(outcome.explanation())),
        ("evidence", &Json::from(outcome.explanation.as_ref().map(|it| it.json()))),
        ("warnings", &warnings(outcome.warnings())),
        ("seconds", &Json::from(seconds)),
        // Written one by one, since there may be millions.
        ("states", &fmt::from_fn(|out| write_array(out, outcome.states().map(state)))),
    ];
    line(fields)
}

pub(crate) fn error(file: Option<&str>, error: &Error) -> String {
    let (cause, kind) = match error.kind() {
        ErrorKind::Input => ("input", "input"),
        ErrorKind::NotModelled => ("input", "not-modelled"),
        ErrorKind::Limit => ("input", "limit"),
        ErrorKind::Timeout => ("timeout", "timeout"),
        ErrorKind::Internal => ("internal", "internal"),
    };
    let details = diagnostic([("cause", cause), ("kind", kind)], error.diagnostic());
    line(&[("file", &Json::from(file)), ("error", &details)])
}

pub(super) fn warnings(all: &[Warning]) -> impl Display {
    fmt::from_fn(|out| write_array(out, all.iter().map(warning)))
}

fn warning(warning: &Warning) -> impl Display {
    let kind = match warning.kind() {
        WarningKind::Test => "test",
        WarningKind::Model => "model",
        WarningKind::Option => "option",
        WarningKind::DiffersFromHerd7 => "differs-from-herd7",
        WarningKind::LoopCut => "loop-cut",
        WarningKind::ValuesCut => "values-cut",
        WarningKind::ExecutionDropped => "execution-dropped",
    };
    diagnostic([("kind", kind)], warning.diagnostic())
}

fn diagnostic<const N: usize>(
    kinds: [(&'static str, &'static str); N],
    diagnostic: &Diagnostic,
) -> impl Display {
    fmt::from_fn(move |out| {
        let position = diagnostic.position();
        let details = [
            ("message", diagnostic.message.as_str().into()),
            ("file", position.map(|position| position.file).into()),
            ("line", position.map(|position| position.line).into()),
            ("column", position.map(|position| position.column).into()),
            ("notes", diagnostic.notes.as_slice().into()),
        ];
        write_object(out, kinds.map(|(key, it)| (key, Json::from(it))).into_iter().chain(details))
    })
}

pub(super) fn line(fields: &[(&str, &dyn Display)]) -> String {
    format!("{}\n", fmt::from_fn(|out| write_object(out, fields.iter().copied())))
}

pub(super) fn state(state: State) -> impl Display {
    fmt::from_fn(move |out| {
        let (places, faults) =
            (state.values().map(|(place, it)| (place, value(it))), state.faults());
        let faults = faults.iter().map(|(fault, happened)| (fault.as_str(), Json::from(*happened)));
        write_object(out, places.chain(faults))
    })
}

fn value(value: FinalValue) -> Json {
    match value {
        FinalValue::Integer(n) => i64::try_from(n).map_or(Json::from(n as u64), Json::from),
        FinalValue::Address(text) | FinalValue::Symbolic(text) => text.into(),
        FinalValue::Unknown(number) => serde_json::json!({ "unknown": number }),
        FinalValue::Array(elements) => elements.into_iter().map(self::value).collect(),
    }
}

/// Keeps the fields in the order given, which `serde_json`'s maps do not.
fn write_object<'a>(
    out: &mut Formatter,
    fields: impl Iterator<Item = (&'a str, impl Display)>,
) -> fmt::Result {
    out.write_str("{")?;
    for (index, (key, value)) in fields.enumerate() {
        write!(out, "{}{}:{value}", separator(index), Json::from(key))?;
    }
    out.write_str("}")
}

pub(super) fn write_array(
    out: &mut Formatter,
    elements: impl Iterator<Item = impl Display>,
) -> fmt::Result {
    out.write_str("[")?;
    for (index, element) in elements.enumerate() {
        write!(out, "{}{element}", separator(index))?;
    }
    out.write_str("]")
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}
