//! Executions and event structures as Graphviz graphs, with threads as columns.

use std::fmt::{self, Formatter};

use super::execution::{Edge, Event, Execution, Pair};
use super::explanation::{Evidence, Explanation};

/// herd7's colours for the relations that everyone knows.
const COLOURS: &[(&str, &str)] = &[
    ("po", "black"),
    ("order", "black"),
    ("rf", "red"),
    ("justifies", "darkgreen"),
    ("co", "blue"),
    ("fr", "darkorange"),
    ("conflict", "red"),
];
const OTHER_COLOURS: &[&str] = &["darkgreen", "purple", "brown", "darkcyan", "deeppink3", "gray40"];
const EVIDENCE_FILL: &str = "#fff2b3";

/// One `digraph`.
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

impl fmt::Display for Graph<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "digraph G {{")?;
        writeln!(
            out,
            "  graph [label=\"{}\", fontname=Helvetica, newrank=true, nodesep=0.7, ranksep=0.5];",
            escaped(&self.title)
        )?;
        writeln!(
            out,
            "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica, fontsize=12];"
        )?;
        writeln!(out, "  edge [fontname=Helvetica, fontsize=12];")?;
        self.write_events(out)?;
        self.write_edges(out)?;
        writeln!(out, "}}")
    }
}

impl Graph<'_> {
    fn write_events(&self, out: &mut Formatter) -> fmt::Result {
        let marked = self.evidence.map(Evidence::events).unwrap_or_default();
        let listed = self.execution.listed(&marked);
        let initial = listed.iter().find(|(_, event)| event.thread.is_none());
        let is_tree = self.execution.relations.iter().any(|relation| &*relation.name == "order");
        for column in listed.chunk_by(|a, b| a.1.thread == b.1.thread) {
            match column[0].1.thread {
                Some(thread) => writeln!(
                    out,
                    "  subgraph cluster_P{0} {{\n    label=\"P{0}\"; color=gray70;",
                    thread.0
                )?,
                None => writeln!(out, "  {{\n    rank=source; node [color=gray70];")?,
            }
            for (position, event) in column {
                write!(out, "    e{position} [label=\"{}\"", label(event))?;
                if marked.contains(position) {
                    write!(out, ", fillcolor=\"{EVIDENCE_FILL}\"")?;
                }
                writeln!(out, "];")?;
            }
            writeln!(out, "  }}")?;
            // Only these hidden edges decide the layout, so that a thread stays one column.
            if column[0].1.thread.is_some() && !is_tree {
                let spine: Vec<_> = column.iter().map(|event| format!("e{}", event.0)).collect();
                writeln!(out, "  {} [style=invis, weight=100];", spine.join(" -> "))?;
                if let Some((top, _)) = initial {
                    writeln!(out, "  e{top} -> {} [style=invis, weight=0];", spine[0])?;
                }
            }
        }
        Ok(())
    }

    fn write_edges(&self, out: &mut Formatter) -> fmt::Result {
        let paths = self.evidence.map_or(&[][..], Evidence::paths);
        let bold: Vec<&Edge> = paths.iter().flat_map(|path| Edge::leaves(path)).collect();
        for edge in &bold {
            write_edge(out, edge.ends, &edge.names[0], "constraint=false, penwidth=3")?;
        }
        for relation in &self.execution.relations {
            let style = match &*relation.name {
                "order" => "weight=10",
                "conflict" => "constraint=false, dir=none, style=dashed",
                "justifies" => "constraint=false, style=dotted",
                _ => "constraint=false",
            };
            for &pair in &relation.pairs {
                if !bold.iter().any(|edge| edge.ends == pair && *edge.names[0] == *relation.name) {
                    write_edge(out, pair, &relation.name, style)?;
                }
            }
        }
        Ok(())
    }
}

fn write_edge(out: &mut Formatter, (from, to): Pair, name: &str, style: &str) -> fmt::Result {
    let colour = colour(name);
    // An event structure has too many edges to label, and only three kinds.
    let name = if ["order", "conflict", "justifies"].contains(&name) { "" } else { name };
    let label = escaped(name);
    writeln!(
        out,
        "  e{from} -> e{to} [label=\"{label}\", color={colour}, fontcolor={colour}, {style}];"
    )
}

/// A relation has the same colour in every picture, and so has its inverse.
fn colour(name: &str) -> &'static str {
    let name = name.trim_end_matches("^-1");
    let known = COLOURS.iter().find(|(known, _)| *known == name);
    let sum: usize = name.bytes().map(usize::from).sum();
    known.map_or(OTHER_COLOURS[sum % OTHER_COLOURS.len()], |(_, colour)| colour)
}

fn label(event: &Event) -> String {
    let mut lines = vec![format!("{}: {}", event.name, event.action)];
    lines.extend(event.thread.map(|_| event.instruction.clone()));
    lines.extend((!event.sets.is_empty()).then(|| format!("in {}", event.sets.join(", "))));
    lines.iter().map(|line| escaped(line)).collect::<Vec<_>>().join("\\n")
}

/// Inside a quoted string Graphviz acts on quotes, backslashes and HTML entities.
fn escaped(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
