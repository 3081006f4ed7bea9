//! What a bell file declares about the annotations that tests may carry.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InstructionClass {
    Read,
    Write,
    Fence,
    ReadModifyWrite,
    Branch,
    Srcu,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    /// Each `instructions X[…]`: for each position of an annotation list, the tags allowed there.
    pub forms: Vec<(InstructionClass, Vec<Vec<String>>)>,
    /// Each `default X[…]`: the annotations of an instruction that has none.
    pub defaults: Vec<(InstructionClass, Vec<String>)>,
    /// The tags of `enum scopes`, `enum levels` and `enum regions`.
    pub scopes: Vec<String>,
    pub levels: Vec<String>,
    pub regions: Vec<String>,
    /// Each scope with the next wider one, from the functions `wider` and `narrower`.
    pub wider: Vec<(String, String)>,
}

impl Declarations {
    /// The name of the set of events that carry `tag`.
    pub fn set_name(tag: &str) -> String {
        let mut name = tag.to_owned();
        if let Some(first) = name.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        name
    }

    /// Whether `name` is the set name of `tag`.
    pub fn names_set(tag: &str, name: &str) -> bool {
        match (tag.as_bytes(), name.as_bytes()) {
            ([first, rest @ ..], [capital, others @ ..]) => {
                first.to_ascii_uppercase() == *capital && rest == others
            }
            _ => false,
        }
    }
}
