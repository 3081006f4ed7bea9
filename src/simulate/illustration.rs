//! Adds to an outcome the explanation and the pictures that the options ask for.

use super::stages::Stages;
use crate::explain::{Explainer, Gallery, Subject, event_structure};
use crate::explore::Engine;
use crate::report::Outcome;
use crate::source::Result;

impl Stages<'_> {
    pub fn illustrate(&self, engine: &mut Engine, mut outcome: Outcome) -> Result<Outcome> {
        let Stages { problem, structure, test, options } = *self;
        let subject = Subject { structure, test, model: problem.model_sources(), options };
        if options.explain {
            let mut explainer = Explainer::new(subject, &outcome);
            let forbidden_too = explainer.needs_forbidden_cases();
            problem.for_cases(forbidden_too, engine, structure, &mut |engine, case| {
                explainer.add(engine, case.sentence)
            })?;
            outcome.explanation = Some(explainer.finish().into());
        }
        let Some(pictures) = &options.pictures else { return Ok(outcome) };
        let (name, mut graphs) = (outcome.name(), String::new());
        if pictures.event_structure {
            let values = options.values.as_deref();
            graphs += &event_structure(problem.program, test, name, pictures, values)?;
        }
        let explained = outcome.explanation.iter().flat_map(|explanation| explanation.graphs(name));
        graphs.extend(explained.map(|graph| graph.to_string()));
        let mut gallery = Gallery::new(subject, pictures, name);
        problem.for_each_case(engine, structure, &mut |engine, case| {
            gallery.add(engine, case.sentence)
        })?;
        outcome.graphs = Some(graphs + &gallery.finish());
        Ok(outcome)
    }
}
