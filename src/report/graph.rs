//! Executions and event structures as Graphviz graphs, with threads as columns.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use indexmap::IndexMap;

use super::execution::{Edge, Event, Execution, Pair};
use super::explanation::{Evidence, Explanation};

/// herd7's colours for the relations that everyone knows.
const COLOURS: &[(&str, &str)] =
    &[("po", "black"), ("rf", "red"), ("co", "blue"), ("fr", "darkorange")];
const OTHER_COLOURS: &[&str] = &["darkgreen", "purple", "brown", "darkcyan", "deeppink3", "gray40"];
const EVIDENCE_FILL: &str = "#fff2b3";

/// Distances, in inches.
const CHARACTER_WIDTH: f64 = 0.09;
const COLUMN_GAP: f64 = 1.7;
const ROW_PITCH: f64 = 1.2;
const INITIAL_PITCH: f64 = 1.8;
const INITIAL_HEIGHT: f64 = 1.4;

/// The `digraph` of an execution.
pub(crate) struct Graph<'a> {
    pub title: String,
    pub execution: &'a Execution,
    /// What should stand out.
    pub evidence: Option<&'a Evidence>,
}

impl Explanation {
    /// A graph for each execution that it mentions.
    pub(crate) fn graphs(&self, test: &str) -> impl Iterator<Item = Graph<'_>> {
        let witness = self.witness.iter().map(move |witness| Graph {
            title: format!("Test {test}: allowed"),
            execution: &witness.execution,
            evidence: None,
        });
        let rejected = self.rejected.iter().map(|finding| ("forbidden".to_owned(), finding));
        let remarks = self.remarks.iter().map(|(remark, finding)| (remark.to_string(), finding));
        witness.chain(rejected.chain(remarks).map(move |(verdict, finding)| Graph {
            title: format!("Test {test}: {verdict} by {}", finding.check),
            execution: &finding.execution,
            evidence: Some(&finding.evidence),
        }))
    }
}

/// The edges between two events in one direction, which are drawn as one.
struct Arrow<'a> {
    ends: Pair,
    names: Vec<&'a str>,
    is_evidence: bool,
}

impl fmt::Display for Graph<'_> {
    /// Left to itself, Graphviz reorders threads and bends edges round them. So every node is
    /// pinned, which takes the `neato` layout.
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        open(out, &self.title, "layout=neato, splines=true, esep=\"+10\", outputorder=edgesfirst")?;
        self.write_events(out)?;
        for Arrow { ends: (from, to), names, is_evidence } in self.arrows() {
            let (label, colour) = (escaped(&names.join(", ")), colour(names[0]));
            // Edges between threads tend to cross in the middle, so their labels go near the tail.
            let thread = |event| self.execution.events[&event].thread;
            let place = match thread(from) == thread(to) {
                true => "label",
                false => "labeldistance=4.5, labelangle=14, taillabel",
            };
            write!(
                out,
                "  e{from} -> e{to} [{place}=\"{label}\", color={colour}, fontcolor={colour}"
            )?;
            writeln!(out, "{}];", if is_evidence { ", penwidth=3" } else { "" })?;
        }
        writeln!(out, "}}")
    }
}

impl Graph<'_> {
    fn write_events(&self, out: &mut Formatter) -> fmt::Result {
        let marked = self.evidence.map(Evidence::events).unwrap_or_default();
        let listed = self.execution.listed(&marked);
        let (initial, rest) = listed.split_at(listed.partition_point(|it| it.1.thread.is_none()));
        let columns: Vec<_> = rest.chunk_by(|a, b| a.1.thread == b.1.thread).collect();
        let widest =
            listed.iter().flat_map(|it| lines(it.1)).map(|line| line.chars().count()).max();
        let pitch = COLUMN_GAP + CHARACTER_WIDTH * widest.unwrap_or(0) as f64;
        let write_event = |out: &mut Formatter,
                           (position, event): (usize, &Event),
                           x: f64,
                           y: f64| {
            let fill = if marked.contains(&position) { EVIDENCE_FILL } else { "white" };
            let label = label(event);
            writeln!(
                out,
                "  e{position} [label=\"{label}\", pos=\"{x:.2},{y:.2}!\", fillcolor=\"{fill}\"];"
            )
        };
        // Initial writes stand in a row above the columns, centred.
        let first =
            (columns.len() as f64 - 1.0) * pitch - (initial.len() as f64 - 1.0) * INITIAL_PITCH;
        for (index, &event) in initial.iter().enumerate() {
            write_event(out, event, first / 2.0 + index as f64 * INITIAL_PITCH, INITIAL_HEIGHT)?;
        }
        for (index, column) in columns.iter().enumerate() {
            let (x, thread) = (index as f64 * pitch, column[0].1.thread.unwrap_or_default().0);
            let heading = format!("pos=\"{:.2},0.65!\"", x - (pitch - COLUMN_GAP) / 2.0);
            writeln!(out, "  P{thread} [{heading}, shape=plain, style=\"\", fontsize=14];")?;
            for (row, &event) in column.iter().enumerate() {
                write_event(out, event, x, 0.0 - row as f64 * ROW_PITCH)?;
            }
        }
        Ok(())
    }

    fn arrows(&self) -> Vec<Arrow<'_>> {
        let paths = self.evidence.map_or(&[][..], Evidence::paths);
        let evidence = paths.iter().flat_map(|path| Edge::leaves(path));
        let evidence = evidence.map(|edge| (edge.ends, &*edge.names[0], true));
        let shown =
            self.execution.relations.iter().flat_map(|relation| {
                relation.pairs.iter().map(|&ends| (ends, &*relation.name, false))
            });
        let mut arrows: IndexMap<Pair, Arrow> = IndexMap::new();
        for (ends, name, is_evidence) in evidence.chain(shown) {
            let arrow =
                arrows.entry(ends).or_insert(Arrow { ends, names: Vec::new(), is_evidence });
            if arrow.is_evidence == is_evidence && !arrow.names.contains(&name) {
                arrow.names.push(name);
            }
        }
        arrows.into_values().collect()
    }
}

/// The `digraph` of an event structure, in which each thread is a tree.
pub(crate) struct StructureGraph {
    pub title: String,
    pub events: BTreeMap<usize, Event>,
    pub order: Vec<Pair>,
    pub conflict: Vec<Pair>,
    pub justifies: Vec<Pair>,
}

impl fmt::Display for StructureGraph {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let title = format!("{}: order (black), conflict (red), justifies (green)", self.title);
        open(out, &title, "newrank=true, nodesep=0.6")?;
        let mut events: Vec<_> = self.events.iter().filter(|it| !it.1.auxiliary).collect();
        events.sort_by_key(|it| it.1.thread);
        for tree in events.chunk_by(|a, b| a.1.thread == b.1.thread) {
            match tree[0].1.thread.map(|thread| thread.0) {
                Some(n) => writeln!(out, "  subgraph cluster_P{n} {{ label=P{n}; color=gray70;")?,
                None => writeln!(out, "  {{ rank=source;")?,
            }
            for (position, event) in tree {
                writeln!(out, "    e{position} [label=\"{}\"];", label(event))?;
            }
            writeln!(out, "  }}")?;
        }
        for (pairs, style) in [
            (&self.order, "weight=10"),
            (&self.conflict, "color=red, style=dashed, dir=none, constraint=false"),
            (&self.justifies, "color=darkgreen, style=dotted, constraint=false"),
        ] {
            pairs
                .iter()
                .try_for_each(|(from, to)| writeln!(out, "  e{from} -> e{to} [{style}];"))?;
        }
        writeln!(out, "}}")
    }
}

fn open(out: &mut Formatter, title: &str, layout: &str) -> fmt::Result {
    let font = "fontname=Helvetica, fontsize=12";
    writeln!(out, "digraph G {{\n  graph [label=\"\\n{}\", {font}, {layout}];", escaped(title))?;
    writeln!(out, "  node [shape=box, style=\"rounded,filled\", fillcolor=white, {font}];")?;
    writeln!(out, "  edge [{font}];")
}

/// A relation has the same colour in every picture, and so has its inverse.
fn colour(name: &str) -> &'static str {
    let name = name.trim_end_matches("^-1");
    let known = COLOURS.iter().find(|(known, _)| *known == name);
    let sum: usize = name.bytes().map(usize::from).sum();
    known.map_or(OTHER_COLOURS[sum % OTHER_COLOURS.len()], |(_, colour)| colour)
}

fn lines(event: &Event) -> Vec<String> {
    let mut lines = match event.thread {
        Some(_) => vec![format!("{}: {}", event.name, event.action), event.instruction.clone()],
        None => vec![format!("init: {}", event.action)],
    };
    lines.extend((!event.sets.is_empty()).then(|| format!("in {}", event.sets.join(", "))));
    lines
}

fn label(event: &Event) -> String {
    lines(event).iter().map(|line| escaped(line)).collect::<Vec<_>>().join("\\n")
}

/// Inside a quoted string Graphviz acts on quotes, backslashes and HTML entities.
fn escaped(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
