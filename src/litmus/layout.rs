//! Where threads and locations lie: `scopes:`, `levels:` and `regions:` after the code.

use super::lexer::Token;
use super::parser::Parser;
use crate::program::ThreadId;
use crate::source::{Result, Span};

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub scopes: Option<Tree>,
    pub levels: Option<Tree>,
    pub regions: Vec<Membership>,
}

/// `(tag P0 P1)` or `(tag (…) (…))`. Trees side by side hang from a root whose tag is empty.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub tag: String,
    pub threads: Vec<ThreadId>,
    pub children: Vec<Tree>,
    pub span: Span,
}

/// A location in a region.
#[derive(Clone, Debug)]
pub(crate) struct Membership {
    pub location: String,
    pub region: String,
    pub span: Span,
}

impl Parser<'_> {
    pub fn layout(mut self) -> Result<Layout> {
        let mut layout = Layout::default();
        loop {
            if layout.scopes.is_none() && self.eat("scopes") {
                layout.scopes = Some(self.forest()?);
            } else if layout.levels.is_none() && self.eat("levels") {
                layout.levels = Some(self.forest()?);
            } else if layout.regions.is_empty() && self.eat("regions") {
                layout.regions = self.regions()?;
            } else {
                self.expect_end("the final condition")?;
                return Ok(layout);
            }
        }
    }

    fn forest(&mut self) -> Result<Tree> {
        self.expect(":")?;
        let mut root = self.members("", self.span())?;
        match (&root.threads[..], root.children.len()) {
            ([], 0) => Err(self.expected("a tree, as in `(system P0 P1)`")),
            ([], 1) => Ok(root.children.remove(0)),
            _ => Ok(root),
        }
    }

    fn tree(&mut self) -> Result<Tree> {
        let span = self.span();
        let tag = self.name("a tag")?;
        let tree = self.members(tag, span)?;
        self.expect(")")?;
        Ok(tree)
    }

    fn members(&mut self, tag: &str, span: Span) -> Result<Tree> {
        let mut tree = Tree { tag: tag.into(), threads: Vec::new(), children: Vec::new(), span };
        loop {
            if let Some(thread) = self.as_thread() {
                self.advance();
                tree.threads.push(thread);
            } else if self.eat("(") {
                tree.children.push(self.nested(Self::tree)?);
            } else {
                return Ok(tree);
            }
        }
    }

    /// `x: global, y: local shared`
    fn regions(&mut self) -> Result<Vec<Membership>> {
        let at_name = |parser: &Self| {
            parser.token == Token::Name && !parser.at("scopes") && !parser.at("levels")
        };
        self.expect(":")?;
        let mut memberships = Vec::new();
        while at_name(self) {
            let location = self.advance();
            self.expect(":")?;
            loop {
                let (span, region) = (self.span(), self.name("a region")?.to_owned());
                memberships.push(Membership { location: location.to_owned(), region, span });
                if !at_name(self) {
                    break;
                }
            }
            if !self.eat(",") {
                break;
            }
        }
        Ok(memberships)
    }
}
