//! The events of one part of a statement, and where links enter and leave it.

use smallvec::SmallVec;

use crate::program::{Builder, EventId, Link, LinkKind};

pub(super) type Events = SmallVec<[EventId; 4]>;

/// All that has been built since some moment.
#[derive(Clone, Copy)]
pub(super) struct Fragment {
    first_event: EventId,
    first_link: usize,
}

impl Fragment {
    pub fn begin(builder: &Builder) -> Self {
        Self { first_event: builder.next_event(), first_link: builder.links().len() }
    }

    pub fn events(self, builder: &Builder) -> impl Iterator<Item = EventId> + use<> {
        (self.first_event.0..builder.next_event().0).map(EventId)
    }

    /// The events that none of the others precedes.
    pub fn first_events(self, builder: &Builder) -> Events {
        self.except(builder, |link| Some(link.to))
    }

    /// The events that precede none of the others.
    pub fn last_events(self, builder: &Builder) -> Events {
        self.except(builder, |link| Some(link.from))
    }

    /// The events that get no data from the others.
    pub fn data_inputs(self, builder: &Builder) -> Events {
        self.except(builder, |link| (link.kind == LinkKind::Data).then_some(link.to))
    }

    fn except(self, builder: &Builder, excluded_by: impl Fn(&Link) -> Option<EventId>) -> Events {
        let links = builder.links()[self.first_link..].iter();
        let inner = links.filter(|link| link.from >= self.first_event);
        let mut excluded: Events = inner.filter_map(excluded_by).collect();
        excluded.sort_unstable();
        self.events(builder).filter(|event| excluded.binary_search(event).is_err()).collect()
    }
}
